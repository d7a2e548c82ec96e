from flexengine.venue.publishing.history import Search

__all__ = ["Search"]
