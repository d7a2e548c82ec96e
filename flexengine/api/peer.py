from flexengine.api.transport.websocket import WebSocketConnection as Peer

__all__ = ["Peer"]
