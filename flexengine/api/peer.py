"""Keeps an import path of release 1.0.0 working. New code imports from the modules below."""

from flexengine.api.transport.websocket import WebSocketConnection as Peer

__all__ = ["Peer"]
