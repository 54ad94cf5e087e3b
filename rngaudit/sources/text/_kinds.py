"""Which kind of text this is. Each reader declines what is not its own, and numbers come last."""

from dataclasses import replace

from rngaudit.core._errors import InputError
from rngaudit.sources._byte_input import ByteInput
from rngaudit.sources._options import BINARY_FORMATS, Options
from rngaudit.sources._reader import Reader
from rngaudit.sources.encoded._base64 import base64_bytes
from rngaudit.sources.encoded._dumps import dump_bytes
from rngaudit.sources.encoded._hex import hex_bytes, uuid_bytes
from rngaudit.sources.text._dieharder import dieharder_reader
from rngaudit.sources.text._json import json_values
from rngaudit.sources.text._labels import label_reader
from rngaudit.sources.text._logs import log_values
from rngaudit.sources.text._numerals import find_numerals, numeral_reader
from rngaudit.sources.text._text import Text
from rngaudit.sources.text._words import find_words


def read_text(text: Text, options: Options, samples: bool) -> Reader | ByteInput:
    """A reader of the values, or the bytes that the text stands for."""
    if text.unit == "line":
        found = dieharder_reader(text, options) or dump_bytes(text, options.column)
        if found:
            _refuse_binary_format(text, options, found)
            return found
        if inner := json_values(text, options.column) or log_values(text, options.column):
            text, options = inner[0], replace(options, column=inner[1])
    found = _read_cells(text, options, samples)
    _refuse_binary_format(text, options, found)
    return found


def _read_cells(text: Text, options: Options, samples: bool) -> Reader | ByteInput:
    if words := find_words(text, options):
        if words.kind == "uuid":
            return uuid_bytes(text, words)
        if words.kind in ("base64", "base32"):
            return base64_bytes(text, words)
        return label_reader(text, words)
    numerals = find_numerals(text, options, samples)
    return hex_bytes(text, numerals, options, samples) or numeral_reader(
        text, numerals, options, samples
    )


def _refuse_binary_format(text: Text, options: Options, found: Reader | ByteInput) -> None:
    if options.format in BINARY_FORMATS and isinstance(found, Reader):
        raise InputError(
            f"{text.name} is text, not {options.format} words: it starts with {text.head[:24]!r}. "
            "Leave out --format."
        )
