"""An account's ids, each with its row in the idempotency table.

A market maker uses millions of ids in a day, and a dict takes 130 bytes for each. So only the
newest are in a dict. The rest are kept as compressed blocks of JSON, and a hash table of eight-byte
entries says which block to look in.
"""

import zlib
from typing import Final

import msgspec

_BLOCK_IDS: Final = 256
_BUCKET_ENTRIES: Final = 32
# An entry is 32 bits of the id's hash, and then the number of its block.
_HALF: Final = 4
_ENTRY: Final = 8

_encode: Final = msgspec.json.Encoder().encode
_decode: Final = msgspec.json.Decoder(dict[str, int]).decode


class IdIndex:
    """Python's string hash differs between processes, but a match is always checked in full."""

    def __init__(self) -> None:
        self._newest: dict[str, int] = {}
        self._in_blocks = 0
        self._blocks: list[bytes] = []
        # Linear hashing: buckets split one at a time, so growth never stalls the engine.
        self._buckets = [b""]
        self._round = 1

    def size(self) -> int:
        return self._in_blocks + len(self._newest)

    def has(self, id: str) -> bool:
        return id in self._newest or (self._in_blocks > 0 and self._search(id) is not None)

    def row(self, id: str) -> int:
        row = self._newest[id] if id in self._newest else self._search(id)
        if row is None:
            raise KeyError(id)
        return row

    def add(self, id: str, row: int) -> None:
        """The id must be new."""
        self._newest[id] = row
        if len(self._newest) == _BLOCK_IDS:
            self._close_block()

    def to_json(self) -> bytes:
        """One object, oldest id first."""
        parts = [zlib.decompress(block)[1:-1] for block in self._blocks]
        if self._newest:
            parts.append(_encode(self._newest)[1:-1])
        return b"{" + b",".join(parts) + b"}"

    def add_json(self, json: bytes, from_row: int = 0) -> None:
        rows: dict[str, int] = _decode(json)
        self._make_room(self.size() + len(rows))
        for id, row in rows.items():
            if row >= from_row:
                self.add(id, row)

    def since(self, row: int) -> "IdIndex":
        """A copy without the ids of older rows."""
        kept = IdIndex()
        for block in self._blocks:
            kept.add_json(zlib.decompress(block), row)
        kept.add_json(_encode(self._newest), row)
        return kept

    def _search(self, id: str) -> int | None:
        hashed = hash(id) & 0xFFFF_FFFF
        bucket, tag = self._buckets[self._bucket_of(hashed)], hashed.to_bytes(_HALF, "little")
        at = bucket.find(tag)
        while at >= 0:
            if at % _ENTRY == 0:
                block = self._blocks[_number(bucket, at + _HALF)]
                rows: dict[str, int] = _decode(zlib.decompress(block))
                if id in rows:
                    return rows[id]
            at = bucket.find(tag, at + 1)
        return None

    def _bucket_of(self, hashed: int) -> int:
        index = hashed & (2 * self._round - 1)
        return index if index < len(self._buckets) else index - self._round

    def _close_block(self) -> None:
        self._make_room(self.size())
        block = len(self._blocks).to_bytes(_HALF, "little")
        for id in self._newest:
            hashed = hash(id) & 0xFFFF_FFFF
            self._buckets[self._bucket_of(hashed)] += hashed.to_bytes(_HALF, "little") + block
        self._blocks.append(zlib.compress(_encode(self._newest), level=1))
        self._in_blocks += _BLOCK_IDS
        self._newest = {}

    def _make_room(self, ids: int) -> None:
        while len(self._buckets) * _BUCKET_ENTRIES < ids:
            self._split_next_bucket()

    def _split_next_bucket(self) -> None:
        index = len(self._buckets) - self._round
        bucket = self._buckets[index]
        # The bit of the hash that now tells the two halves apart.
        byte, bit = divmod(self._round.bit_length() - 1, 8)
        halves: list[list[bytes]] = [[], []]
        for at in range(0, len(bucket), _ENTRY):
            halves[bucket[at + byte] >> bit & 1].append(bucket[at : at + _ENTRY])
        self._buckets[index] = b"".join(halves[0])
        self._buckets.append(b"".join(halves[1]))
        if len(self._buckets) == 2 * self._round:
            self._round *= 2


def _number(bucket: bytes, at: int) -> int:
    return int.from_bytes(bucket[at : at + _HALF], "little")
