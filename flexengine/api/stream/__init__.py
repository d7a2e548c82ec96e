"""The WebSocket at /v1/stream, which takes commands and sends answers, events and books."""
