"""Self-contained HTML pages with inline SVG charts, for replays and back-tests."""
