"""What the first bytes of an input show of its format."""

import codecs

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.core._symbols import Symbols
from rngaudit.sources._byte_input import ByteInput, Unzipped
from rngaudit.sources._options import BINARY_FORMATS, TEXT_FORMATS, Options
from rngaudit.sources._reader import Reader
from rngaudit.sources.binary._npy import npy_reader
from rngaudit.sources.binary._raw_words import BinaryReader
from rngaudit.sources.binary._word_format import float_format, narrow_word_format
from rngaudit.sources.text._columns import EVERY_COLUMN

_HEAD_BYTES = 2**14
_DEEPEST_GZIP = 3
_PRINTABLE = bytes(range(32, 127)) + b"\t\n\r\f"
_NOT_ASCII = bytes(range(128, 256))
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_UNPACK = "Unpack it, or pipe it in unpacked; only gzip is read directly"
_EXPORT = "Save the values as CSV, npy or raw words"
_CONTAINERS = {
    (0, b"PK\x03\x04"): f"a zip archive (or xlsx, or npz). {_EXPORT}",
    (0, b"\xfd7zXZ\x00"): f"an xz archive. {_UNPACK}",
    (4, b"1AY&SY"): f"a bzip2 archive. {_UNPACK}",
    (0, b"\x28\xb5\x2f\xfd"): f"a zstd archive. {_UNPACK}",
    (0, b"7z\xbc\xaf\x27\x1c"): f"a 7z archive. {_UNPACK}",
    (257, b"ustar"): f"a tar archive. {_UNPACK}",
    (0, b"\xd0\xcf\x11\xe0"): f"an Excel workbook. {_EXPORT}",
    (0, b"PAR1\x15"): f"a Parquet file. {_EXPORT}",
    (0, b"\x89HDF"): f"an HDF5 file. {_EXPORT}",
    (0, b"MATLAB 5.0 MAT"): f"a MATLAB file. {_EXPORT}",
    (0, b"X\n\x00\x00\x00"): f"an R data file. {_EXPORT}",
    (0, b"RDX3\n"): f"an R data file. {_EXPORT}",
    (0, b"SQLite format"): f"a database. {_EXPORT}",
    (0, b"\x7fELF"): "a program. Run it and pipe its output to `rngaudit audit -`",
}


def open_reader(input: ByteInput, options: Options, *, samples: bool = False) -> Reader:
    """The reader that fits the content and the options. It takes over ``input``.

    ``samples`` may follow any law, so a binary format that does not show is not assumed.
    """
    try:
        for _ in range(_DEEPEST_GZIP):
            if _is_gzip(input.peek(4)):
                input = Unzipped(input)
        return _reader_for(input, options, samples)
    except BaseException:
        input.close()
        raise


def _reader_for(input: ByteInput, options: Options, samples: bool) -> Reader:
    head = input.peek(_HEAD_BYTES)
    _refuse_unreadable(input.name, head)
    if head.startswith(b"\x93NUMPY") or options.format == "npy":
        reader = npy_reader(input, options.column)
        if options.format not in (None, "npy"):
            reader.notes.append(f"Read as npy, which the content shows, not as {options.format}.")
        return reader
    encoding = _text_encoding(head)
    if encoding and options.format in BINARY_FORMATS:
        raise InputError(
            f"{input.name} is text, not {options.format} words: it starts with "
            f"{head.decode(encoding, 'replace')[:24]!r}. Leave out --format, or give text, hex, "
            "bits or dieharder."
        )
    if encoding:
        from rngaudit.sources.text._readers import text_reader

        return text_reader(input, encoding, options, samples=samples)
    if options.format in TEXT_FORMATS:
        raise InputError(
            f"{input.name} is binary, and --format {options.format} is for text. Give the format "
            "of its words, such as --format u32, or u8 for raw bytes."
        )
    if samples and options.format is None and not float_format(head):
        raise InputError(
            f"{input.name} is binary, and its content does not show the format. Give --format, "
            "such as f64 or u32."
        )
    return _raw_reader(input, head, options)


def _raw_reader(input: ByteInput, head: bytes, options: Options) -> Reader:
    if options.column not in (None, EVERY_COLUMN):
        raise InputError(f"{input.name} is raw binary and has no columns. Leave out --column.")
    floats = float_format(head)
    if floats and options.format not in (None, floats):
        raise InputError(
            f"{input.name} holds {floats} floats, not {options.format}. Give --format {floats}."
        )
    shown = floats or (None if options.whole else narrow_word_format(head))
    format = options.format or shown or ("u64" if (options.bits or 0) > 32 else "u32")
    reader = BinaryReader(input, np.dtype(BINARY_FORMATS[format]))
    if format.startswith("u"):
        is_little = not format.endswith("be")
        reader.symbols = Symbols("byte" if format == "u8" else "word", little_endian=is_little)
    if options.format is None and shown:
        reader.notes.append(f"Read as {format}, which the content shows. --format overrides that.")
    elif options.format is None:
        reader.symbols = Symbols("byte", packed_bits=8, little_endian=True)
        reader.notes.append(
            f"Assumed {format}: little-endian {format[1:]}-bit words. --format overrides that."
        )
    elif shown not in (None, format):
        reader.notes.append(f"The unused bits suggest --format {shown}, not {format}.")
    return reader


def _is_gzip(head: bytes) -> bool:
    return len(head) == 4 and head.startswith(b"\x1f\x8b\x08") and head[3] < 32


def _refuse_unreadable(name: str, head: bytes) -> None:
    if not head:
        raise InputError(f"{name} is empty. Check that whatever writes it ran and did not fail.")
    for (offset, signature), description in _CONTAINERS.items():
        if head.startswith(signature, offset) and not _is_text(head):
            raise InputError(f"{name} is {description}.")
    if head[:3] in (b"\x80\x04\x95", b"\x80\x05\x95") and head[7:11] == bytes(4):
        raise InputError(f"{name} is a Python pickle, which is never loaded. {_EXPORT}.")


def _text_encoding(head: bytes) -> str | None:
    """The encoding in which ``head`` is text, or None if it is binary."""
    if head.startswith(codecs.BOM_UTF8) and _is_text(head[3:]):
        return "utf-8-sig"
    if _is_text(head):
        return "utf-8" if _is_utf8(head) else "cp1252"
    marked = [encoding for mark, encoding in _MARKS.items() if head.startswith(mark)]
    for encoding in marked[:1] or ["utf-16-le", "utf-16-be"]:
        text = head.decode(encoding, "replace")
        mostly_ascii = 2 * len(text.encode("ascii", "ignore")) >= len(text)
        if mostly_ascii and _is_text(text.encode()):
            return encoding
    return None


def _is_text(head: bytes) -> bool:
    """Random bytes are 39% printable. Text is nearly all so, but for a title in another script."""
    head = head.rstrip(b"\0") if head.count(b"\n") > 8 else head
    unprintable = head.translate(None, _PRINTABLE)
    if 10 * len(unprintable) <= len(head):
        return True
    has_controls = bool(unprintable.translate(None, _NOT_ASCII))
    return not has_controls and b"\n" in head and (len(head) >= 256 or _is_utf8(head))


def _is_utf8(head: bytes) -> bool:
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return False
    return True
