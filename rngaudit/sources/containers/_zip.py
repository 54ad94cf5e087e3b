"""Zip archives: of one file, such as an npz of one array, or of the parts of a workbook."""

import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from rngaudit.core._errors import InputError
from rngaudit.sources._byte_input import PIECE_BYTES, ByteInput, Decoded

# A file's header, with a version, flags and a method that exist; or the end of an empty archive.
_START = re.compile(
    rb"PK\x03\x04[\x00-\x3f][\x00-\x13].[\x00\x08][\x00-\x63]\x00|PK\x05\x06\x00{8}", re.DOTALL
)
_CLUTTER = re.compile(r"(?:^|/)(?:__MACOSX/|\.DS_Store$|Thumbs\.db$|$)")
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, OSError, EOFError, ValueError)


def is_zip(head: bytes) -> bool:
    return _START.match(head) is not None


def holds_workbook(input: ByteInput) -> bool:
    with _archive(input) as archive:
        return not _WORKBOOK_PARTS.isdisjoint(archive.namelist())


def unzipped(input: ByteInput) -> ByteInput:
    with _archive(input) as archive:
        members = [each for each in archive.infolist() if not _CLUTTER.search(each.filename)]
    if not members:
        raise InputError(f"{input.name} is a zip archive with no file in it.")
    if len(members) > 1:
        names = ", ".join(repr(member.filename[:60]) for member in members[:6])
        raise InputError(
            f"{input.name} is a zip archive of {len(members):,} files: {names}"
            f"{', ...' * (len(members) > 6)}. Pick one, as in "
            "`unzip -p FILE MEMBER | rngaudit audit -`."
        )
    if members[0].flag_bits & 1:
        raise InputError(f"{input.name} is a zip archive with a password. Unpack it first.")
    note = f"Unpacked {members[0].filename[:60]!r} from a zip archive."
    return Decoded(input, _pieces(input, members[0]), note)


def _pieces(input: ByteInput, member: zipfile.ZipInfo) -> Iterator[bytes]:
    with _archive(input) as archive, archive.open(member) as file:
        while piece := file.read(PIECE_BYTES):
            yield piece


@contextmanager
def _archive(input: ByteInput) -> Iterator[zipfile.ZipFile]:
    file, name = input.stored(), input.name
    try:
        with zipfile.ZipFile(file) as archive:
            yield archive
    except RuntimeError as error:
        raise InputError(f"Cannot read the zip archive {name}: {error}. Unpack it first.") from None
    except _DAMAGE as error:
        raise InputError(
            f"The zip archive {name} is cut short or corrupt ({error}). Make or copy it again."
        ) from None
