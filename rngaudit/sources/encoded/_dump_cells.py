"""The ways in which xxd, hexdump and od write bytes in the cells of a line."""

import itertools
import re
import struct
from dataclasses import dataclass

_ESCAPES = {"\\0": 0, "\\a": 7, "\\b": 8, "\\t": 9, "\\n": 10, "\\v": 11, "\\f": 12, "\\r": 13}
_CHARACTERS = (
    {f"{byte:03o}": byte for byte in range(256)}
    | {chr(byte).strip(): byte for byte in range(32, 127)}
    | _ESCAPES
)
_CODES = {1: "B", 2: "H", 4: "I", 8: "Q"}
_OCTAL_DIGITS = {1: 3, 2: 6, 4: 11, 8: 22}


@dataclass(frozen=True)
class Cells:
    """``style`` is od's letter (x, o, u, d, f, c), b for bits, or s for hex in file order."""

    style: str
    size: int = 1  # the bytes of a cell, which is a little-endian word

    @property
    def word(self) -> str | None:
        """The dtype that the user chose. Bytes and pairs in hex or octal are only the default."""
        if self.style in "udf":
            return f"<{self.style.replace('d', 'i')}{self.size}"
        return f"<u{self.size}" if self.size >= 4 else None

    def fits(self, body: str) -> bool:
        """Whether a full line has cells of this shape."""
        if self.style == "c":
            return True
        shape = {
            "s": r"(?:[\da-f]{2})+",
            "b": r"(?:[01]{8})+",
            "x": rf"(?:0x)?[\da-f]{{{2 * self.size}}}",
            "o": rf"[0-7]{{{_OCTAL_DIGITS.get(self.size)}}}",
            "f": r"[-+\d.e]+|-?nan|-?inf",
        }.get(self.style, r"-?\d+")
        return all(re.fullmatch(shape, cell, re.IGNORECASE) for cell in body.split())

    def decode(self, body: str) -> bytes:
        """Raises ValueError."""
        if self.style == "s":
            return bytes.fromhex(body)
        if self.style == "x":
            return bytes.fromhex(" ".join(body.replace("0x", "").split()[::-1]))[::-1]
        if self.style == "b":
            bits = "".join(body.split())
            return int(bits, 2).to_bytes(len(bits) // 8) if len(bits) % 8 == 0 < len(bits) else b""
        try:
            if self.style == "c":
                cells = [body[at : at + 4].strip() for at in range(0, len(body), 4)]
                return bytes(map(_CHARACTERS.__getitem__, cells))
            cells = body.split()
            if self.style == "f":
                return struct.pack(f"<{len(cells)}{'fd'[self.size // 8]}", *map(float, cells))
            code = _CODES[self.size].lower() if self.style == "d" else _CODES[self.size]
            base = itertools.repeat(8 if self.style == "o" else 10)
            return struct.pack(f"<{len(cells)}{code}", *map(int, cells, base))
        except (KeyError, struct.error, OverflowError):
            raise ValueError(body) from None


# In the order in which they are tried: a cell that fits two is the earlier.
STYLES = (
    Cells("b"),
    *(Cells(style, size) for style in "xoud" for size in _CODES),
    Cells("s"),
    Cells("f", 4),
    Cells("f", 8),
    Cells("c"),
)
# With -An, od's fixed columns tell its output from a table. Wide decimals are read as a table.
OD_COLUMNS = {
    **{Cells("x", size): 2 * size + 1 for size in _CODES},
    **{Cells("o", size): digits + 1 for size, digits in _OCTAL_DIGITS.items()},
    Cells("u", 1): 4,
    Cells("u", 2): 6,
    Cells("d", 1): 5,
    Cells("d", 2): 7,
    Cells("c"): 4,
}
