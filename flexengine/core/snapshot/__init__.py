"""The whole state as bytes: the format, its writer and its reader."""
