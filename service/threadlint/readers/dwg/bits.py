"""The bit codes of DWG, under the names that the Open Design specification gives them.

ezdxf has such a reader too, but it reads a handle's bytes in the wrong order.
"""

import struct

from threadlint.readers.cad.model import Point

_DOUBLE = struct.Struct("<d")
_OFFSET_SIGNS = {0xA: 1, 0xC: -1}
_NEIGHBOURS = {0x6: 1, 0x8: -1}


class Bits:
    """Raises ValueError past either end."""

    def __init__(self, content: bytes, position: int = 0) -> None:
        self._content = content
        self.position = position

    def take(self, count: int) -> int:
        start, end = self.position, self.position + count
        if not 0 <= start <= end <= 8 * len(self._content):
            raise ValueError("a place outside the record")
        self.position = end
        return int.from_bytes(self._content[start // 8 : -(-end // 8)]) >> (-end % 8) & ((1 << count) - 1)

    def octets(self, count: int) -> bytes:
        return self.take(8 * count).to_bytes(count)

    def raw_integer(self, size_bytes: int) -> int:
        return int.from_bytes(self.octets(size_bytes), "little")

    def modular(self, size_bytes: int) -> int:
        """A modular char or short: pieces from the lowest on, each but the last with its top bit set."""
        value, bits = 0, 8 * size_bytes - 1
        for place in range(5):
            more, piece = divmod(self.raw_integer(size_bytes), 1 << bits)
            value |= piece << (bits * place)
            if not more:
                break
        return value

    def short(self) -> int:
        code = self.take(2)
        return self.raw_integer(2 - code) if code < 2 else 256 * (code - 2)

    def long(self) -> int:
        code = self.take(2)
        return self.raw_integer(1 if code else 4) if code < 2 else 0

    def raw_double(self) -> float:
        return float(_DOUBLE.unpack(self.octets(8))[0])

    def double(self) -> float:
        code = self.take(2)
        return float(code == 1) if code else self.raw_double()

    def double_like(self, default: float) -> float:
        """Only the bytes that differ from the default are stored."""
        code, known = self.take(2), _DOUBLE.pack(default)
        if code in (0, 3):
            return self.raw_double() if code else default
        middle = self.octets(2) if code == 2 else known[4:6]
        return float(_DOUBLE.unpack(self.octets(4) + middle + known[6:])[0])

    def doubles(self, count: int) -> Point:
        return [self.double() for _ in range(count)]

    def handle(self, own: int = 0) -> int:
        code = self.take(4)
        value = self.take(8 * self.take(4))
        if code in _NEIGHBOURS:
            return own + _NEIGHBOURS[code]
        return own + _OFFSET_SIGNS[code] * value if code in _OFFSET_SIGNS else value

    def string(self, encoding: str) -> str:
        size = self.short() * (2 if encoding == "utf-16-le" else 1)
        return self.octets(size).decode(encoding, "replace").rstrip("\0")
