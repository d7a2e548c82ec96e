"""Keeps an import path of release 1.0.0 working. New code imports from the modules below."""

from flexengine.venue.publishing.audience import EVERYTHING, PUBLIC, Audience, Snapshot

__all__ = ["EVERYTHING", "PUBLIC", "Audience", "Snapshot"]
