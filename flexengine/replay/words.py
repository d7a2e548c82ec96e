from flexengine.replay.descriptions import describe

__all__ = ["describe"]
