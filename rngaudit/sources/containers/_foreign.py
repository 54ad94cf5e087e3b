"""Formats that are refused by name, as their bytes are not the values that they hold."""

import re

from rngaudit.core._errors import InputError
from rngaudit.sources._byte_input import ByteInput

_EXPORT = "Save the values as CSV, npy or raw words"
_IMAGE = "whose bytes are not its pixels. Save the pixels as npy or raw bytes"
_SOUND = "whose bytes are not only its samples. Save the samples as npy or raw words"


def _unpack(command: str) -> str:
    return f"Unpack it, as in `{command} | rngaudit audit -`"


# Each start is long enough that random bytes do not have it.
_FOREIGN = {
    rb"\x04\x22\x4d\x18[\x40-\x7d][\x40\x50\x60\x70]": f"an lz4 archive. {_unpack('lz4 -dc FILE')}",
    rb"LZIP\x01.\x00": f"an lzip archive. {_unpack('lzip -dc FILE')}",
    rb"7z\xbc\xaf\x27\x1c\x00": "a 7z archive. Unpack it, and name one file",
    rb"Rar!\x1a\x07[\x00\x01]": "a RAR archive. Unpack it, and name one file",
    rb".{257}ustar(?:\x0000|  \x00)": f"a tar archive. {_unpack('tar -xOf FILE MEMBER')}",
    rb"\x89PNG\r\n\x1a\n": f"a PNG image, {_IMAGE}",
    rb"\xff\xd8\xff(?:[\xe0\xe1]..(?:JFIF|Exif)|\xdb\x00[\x43\x84]\x00)": f"a JPEG image, {_IMAGE}",
    rb"GIF8[79]a": f"a GIF image, {_IMAGE}",
    rb"BM.{4}\x00{4}..\x00\x00[\x28\x6c\x7c]\x00{3}": f"a BMP image, {_IMAGE}",
    rb"RIFF.{4}WAVE": f"a WAV recording, {_SOUND}",
    rb"fLaC.\x00\x00\x22": f"a FLAC recording, {_SOUND}",
    rb"%PDF-\d\.\d": f"a PDF document. {_EXPORT}",
    rb"PAR1\x15[\x00\x04\x06]\x15": f"a Parquet file. {_EXPORT}",
    rb"ARROW1\x00\x00": f"an Arrow or Feather file. {_EXPORT}",
    rb"\x89HDF\r\n\x1a\n": f"an HDF5 file. {_EXPORT}",
    rb"MATLAB \d\.\d MAT": f"a MATLAB file. {_EXPORT}",
    rb"(?:RDX[23]\n)?X\n\x00\x00\x00[\x02\x03]\x00[\x02-\x09]": f"an R data file. {_EXPORT}",
    rb"SQLite format 3\x00": f"a database. {_EXPORT}",
    rb"\x7fELF[\x01\x02]{2}\x01": "a program. Run it and pipe its output to `rngaudit audit -`",
    rb"\x80[\x04\x05]\x95.{4}\x00{4}": f"a Python pickle, which is never loaded. {_EXPORT}",
}
_ZSTD = b"\x28\xb5\x2f\xfd"
_ZSTD_SKIPPABLE = re.compile(
    rb"[\x50-\x5f]\x2a\x4d\x18\x04\x00\x00\x00.{4}" + re.escape(_ZSTD), re.S
)
_LARGEST_ZSTD_BLOCK = 2**17


def refuse_foreign(input: ByteInput, head: bytes) -> None:
    for start, description in _FOREIGN.items():
        if re.match(start, head, re.DOTALL):
            raise InputError(f"{input.name} is {description}.")
    if _ZSTD_SKIPPABLE.match(head) or (head.startswith(_ZSTD) and _has_zstd_blocks(input, head)):
        raise InputError(f"{input.name} is a zstd archive. {_unpack('zstd -dc FILE')}.")


def _has_zstd_blocks(input: ByteInput, head: bytes) -> bool:
    """Whether a frame header and a chain of blocks follow the four bytes, as in RFC 8878."""
    if len(head) < 9 or (flags := head[4]) & 0x18:
        return False
    is_single = flags >> 5 & 1
    offset = 6 - is_single + (0, 1, 2, 4)[flags & 3] + (is_single, 2, 4, 8)[flags >> 6]
    for _ in range(8):
        found = input.peek_at(offset, 3)
        if found is None or len(found) < 3:
            break
        header = int.from_bytes(found, "little")
        is_last, kind, size = header & 1, header >> 1 & 3, header >> 3
        if kind == 3 or size > _LARGEST_ZSTD_BLOCK:
            return False
        offset += 3 + (1 if kind == 1 else size)
        if is_last:
            following = input.peek_at(offset + (flags & 4), 4)  # after the checksum
            return not following or following == _ZSTD or following[1:] == b"\x2a\x4d\x18"
    return True
