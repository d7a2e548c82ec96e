"""Sockets: the listening port and the WebSocket protocol. Nothing here knows of trading."""
