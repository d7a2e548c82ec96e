from flexengine.api.transport.listener import Handlers, Listener

__all__ = ["Handlers", "Listener"]
