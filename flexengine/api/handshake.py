from flexengine.api.stream.session import StreamOptions as _Options

__all__ = ["_Options"]
