from flexengine.venue.publishing.audience import EVERYTHING, PUBLIC, Audience, Snapshot

__all__ = ["EVERYTHING", "PUBLIC", "Audience", "Snapshot"]
