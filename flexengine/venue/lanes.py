from flexengine.venue.settings import Throttle

__all__ = ["Throttle"]
