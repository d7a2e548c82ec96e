from flexengine.venue.publishing.end_of_day import Closing

__all__ = ["Closing"]
