"""From an input to its reader: wrappings come off one by one, as the first bytes show them."""

from dataclasses import replace

from rngaudit.core._errors import InputError
from rngaudit.sources._byte_input import ByteInput
from rngaudit.sources._options import READ_ONLY_FORMATS, TEXT_FORMATS, Options
from rngaudit.sources._reader import Reader
from rngaudit.sources.binary._npy import NPY_START, npy_reader
from rngaudit.sources.binary._raw_words import raw_reader
from rngaudit.sources.binary._uuids import uuid_reader
from rngaudit.sources.containers._compressed import compression_of, unpacked
from rngaudit.sources.containers._foreign import refuse_foreign
from rngaudit.sources.containers._fortran import fortran_records
from rngaudit.sources.containers._workbook import OLD_WORKBOOK, workbook_text
from rngaudit.sources.containers._zip import holds_workbook, is_zip, unzipped
from rngaudit.sources.text._encoding import text_encoding
from rngaudit.sources.text._text import Text

_HEAD_BYTES = 2**14
_MOST_WRAPPINGS = 7
_FOR_TEXT = (*TEXT_FORMATS, *READ_ONLY_FORMATS)


def open_reader(input: ByteInput, options: Options, *, samples: bool = False) -> Reader:
    """The reader that fits the content and the options. It takes over ``input``.

    ``samples`` may follow any law, so a binary format that does not show is not assumed.
    """
    try:
        for _ in range(_MOST_WRAPPINGS + 1):
            head = input.peek(_HEAD_BYTES)
            found: Reader | ByteInput | None = _unwrapped(input, head)
            if found is None:
                found = _read(input, head, options, samples)
                # Where a text stands for bytes, the options for text have been used.
                format = None if options.format in _FOR_TEXT else options.format
                options = replace(options, format=format, column=None)
            if isinstance(found, Reader):
                return found
            input = found
        raise InputError(f"{input.name} is packed more than {_MOST_WRAPPINGS} deep. Unpack it.")
    except BaseException:
        input.close()
        raise


def _unwrapped(input: ByteInput, head: bytes) -> ByteInput | None:
    if not head:
        raise InputError(
            f"{input.name} is empty. Check that whatever writes it ran and did not fail."
        )
    if compression := compression_of(head):
        return unpacked(input, compression)
    if is_zip(head):
        return None if holds_workbook(input) else unzipped(input)
    refuse_foreign(input, head)
    return fortran_records(input, head)


def _read(input: ByteInput, head: bytes, options: Options, samples: bool) -> Reader | ByteInput:
    if head.startswith(NPY_START) or options.format == "npy":
        if options.format not in (None, "npy"):
            input.notes.append(f"Read as npy, which the content shows, not as {options.format}.")
        return npy_reader(input, options.column)
    if is_zip(head) or head.startswith(OLD_WORKBOOK):
        text, column = workbook_text(input, options.column)
        return _read_text(text, replace(options, column=column), samples)
    if encoding := text_encoding(head):
        return _read_text(Text.decode(input, encoding), options, samples)
    if options.format in _FOR_TEXT:
        raise InputError(
            f"{input.name} is binary, and --format {options.format} is for text. Leave it out, or "
            "give the format of the words, such as --format u32, or u8 for raw bytes."
        )
    uuids = uuid_reader(input, head) if options.format is None else None
    return uuids or raw_reader(input, head, options, samples)


def _read_text(text: Text, options: Options, samples: bool) -> Reader | ByteInput:
    from rngaudit.sources.text._kinds import read_text

    return read_text(text, options, samples)
