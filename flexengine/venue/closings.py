"""Keeps an import path of release 1.0.0 working. New code imports from the modules below."""

from flexengine.venue.publishing.end_of_day import Closing

__all__ = ["Closing"]
