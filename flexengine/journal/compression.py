"""How format 2 stores JSON: as one zstd frame, unless it is too short to gain from that."""

import sys
from typing import Final

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

# A single order is below this. Compressing it would save little and delay its answer.
MIN_BYTES: Final = 512

_MAGIC = b"\x28\xb5\x2f\xfd"
_OPTIONS: dict[int, int] = {
    zstd.CompressionParameter.compression_level: 1,
    zstd.CompressionParameter.checksum_flag: 1,
}


def compress(data: bytes) -> bytes:
    if len(data) < MIN_BYTES and not is_compressed(data):
        return data
    return zstd.compress(data, options=_OPTIONS)


def decompress(stored: bytes) -> bytes:
    """A damaged frame is returned as it is, so that its hash or its decoder reports it."""
    if not is_compressed(stored):
        return stored
    try:
        return zstd.decompress(stored)
    except zstd.ZstdError:
        return stored


def is_compressed(stored: bytes) -> bool:
    """No JSON text starts as a zstd frame does."""
    return stored.startswith(_MAGIC)
