"""gzip, bzip2, xz, lzma and zlib data, unpacked as a stream."""

import bz2
import itertools
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from rngaudit.core._errors import InputError
from rngaudit.sources._byte_input import PIECE_BYTES, ByteInput, Decoded

_PACKED_PIECE = 2**16
_LZMA_MEMORY = 2**29  # xz -9 needs 65 MiB
_LONG_TRIAL = 1024  # bytes; chance does not keep a decoder going for so long
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError)


class _Inflater:
    """zlib's decompressor, made to keep its unread input as those of bz2 and lzma do."""

    def __init__(self, window: int) -> None:
        self._zlib = zlib.decompressobj(window)
        self.needs_input, self.eof, self.unused_data = True, False, b""

    def decompress(self, data: bytes, most: int) -> bytes:
        unpacked = self._zlib.decompress(self._zlib.unconsumed_tail + data, most)
        self.needs_input = len(unpacked) < most
        self.eof, self.unused_data = self._zlib.eof, self._zlib.unused_data
        return unpacked


@dataclass(frozen=True)
class Compression:
    name: str
    decoder: Callable[[], Any]
    certain: bytes  # a start that chance does not give
    possible: bytes = b"(?!)"  # a start that counts only if what follows it unpacks


_COMPRESSIONS = (
    Compression(
        "gzip",
        lambda: _Inflater(31),
        rb"\x1f\x8b\x08[\x00-\x1f].{4}[\x00\x02\x04][\x00-\x0d\x13\xff]",
        rb"\x1f\x8b\x08",
    ),
    Compression("bzip2", bz2.BZ2Decompressor, rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)"),
    Compression(
        "xz", lambda: lzma.LZMADecompressor(lzma.FORMAT_XZ, _LZMA_MEMORY), rb"\xfd7zXZ\x00\x00"
    ),
    Compression(
        "lzma",
        lambda: lzma.LZMADecompressor(lzma.FORMAT_ALONE, _LZMA_MEMORY),
        rb"\x5d\x00...\xff{8}\x00",
        rb"(?:[\x00-\xe0]\x00...\xff{8}|\x5d\x00...(?!\x00{5}).{5}\x00{3})\x00",
    ),
    Compression("zlib", lambda: _Inflater(15), b"(?!)", rb"[\x08\x18\x28\x38\x48\x58\x68\x78]"),
)


def compression_of(head: bytes) -> Compression | None:
    for kind in _COMPRESSIONS:
        if re.match(kind.certain, head, re.DOTALL):
            return kind
        if re.match(kind.possible, head, re.DOTALL) and _unpacks(head, kind):
            return kind
    return None


def unpacked(packed: ByteInput, kind: Compression) -> ByteInput:
    return Decoded(packed, _pieces(packed, kind), f"Unpacked {kind.name} data.")


def _unpacks(head: bytes, kind: Compression) -> bool:
    decoder = kind.decoder()
    try:
        size = len(decoder.decompress(head, 2**22))
    except _DAMAGE:
        return False
    return bool(decoder.eof or (size and len(head) >= _LONG_TRIAL))


def _pieces(packed: ByteInput, kind: Compression) -> Iterator[bytes]:
    """Streams may follow one another, with zeros as padding between them."""
    data = packed.read(_PACKED_PIECE)
    try:
        while data:
            decoder = kind.decoder()
            while not decoder.eof:
                if decoder.needs_input and not (data := data or packed.read(_PACKED_PIECE)):
                    raise EOFError
                yield decoder.decompress(data, PIECE_BYTES)
                data = b""
            rest = itertools.chain([decoder.unused_data], packed.pieces())
            data = next(filter(None, (piece.lstrip(b"\0") for piece in rest)), b"")
    except _DAMAGE as error:
        damage = "cut short" if isinstance(error, EOFError) else f"corrupt ({error})"
        raise InputError(
            f"The {kind.name} data in {packed.name} is {damage}. Make or copy the file again."
        ) from None
