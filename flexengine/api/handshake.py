"""Keeps an import path of release 1.0.0 working. New code imports from the modules below."""

from flexengine.api.stream.session import StreamOptions as _Options

__all__ = ["_Options"]
