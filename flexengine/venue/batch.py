"""Keeps an import path of release 1.0.0 working. New code imports from the modules below."""

from flexengine.venue.sequencing.batch import Answer, Batch

__all__ = ["Answer", "Batch"]
