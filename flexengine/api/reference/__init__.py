"""The reference of every route, command, event, reason and setting.

Names, types and defaults come from the code, and what they mean from the files in `meanings/`.
The same text goes into `/openapi.json`, `/docs` and docs/reference.md. To write the last again:

    python -m tools.write_reference
"""
