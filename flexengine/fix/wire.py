from flexengine.fix.codec.framing import Frame, FrameReader, Pairs, join_fields
from flexengine.fix.codec.framing import add_framing as seal

__all__ = ["Frame", "FrameReader", "Pairs", "join_fields", "seal"]
