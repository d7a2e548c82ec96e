"""The journal in PostgreSQL, which a leader and its standbys share. It needs asyncpg."""
