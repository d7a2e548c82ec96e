"""The HTTP and WebSocket gateway. It translates and authenticates, and decides no rule.

app.py       puts the parts together
routes/      HTTP: one module for each group of paths
stream/      the WebSocket at /v1/stream: its handshake, its session and its frames
reference/   what every command, event, reason and setting means, for /docs and the manual
transport/   the listening port and the WebSocket protocol, which know nothing of trading
"""
