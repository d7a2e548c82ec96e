"""The HTTP and WebSocket gateway. It translates and authenticates, and decides no rule."""
