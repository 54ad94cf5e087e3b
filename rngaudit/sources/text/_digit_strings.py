"""Decimal text that is not decimal numbers: the digits of pi, dice typed in a row, or octal."""

import math
import re
import statistics
from collections.abc import Sequence
from typing import AnyStr

from rngaudit.sources._options import Options
from rngaudit.sources.text._text import Text

_LONGEST_NUMBER = 20  # the digits of 2**64
_LONGEST_OCTAL = 22
_LOG_CHANCE = math.log(1e-7)
_INTEGER_PART = re.compile(r"^ *(?:\w+ *= *)?(\d{1,3}[.,])(?=\s*\d{5}[\d\s:]{100})", re.M | re.A)


def drop_integer_part(text: Text) -> bool:
    """Whether the text is one long decimal expansion. If so, its head loses the ``3.``."""
    found = _INTEGER_PART.search(text.head, 0, 8192)
    if not found or re.search(r"\d[.,]\s*\d", text.head[found.end() :]):
        return False
    if re.search(r"^[\d\s.,]*\d[\d\s.,]*$", text.head[: found.start()], re.MULTILINE):
        return False
    text.head = text.head[: found.start()] + text.head[found.end() :]
    text.head = text.head.rstrip(". \n\N{HORIZONTAL ELLIPSIS}") if text.is_whole else text.head
    text.notes.append(f"Read the digits after {found[1]!r}.")
    return True


def are_octal(tokens: list[bytes]) -> bool:
    alphabet = set(b"".join(tokens))
    fits = set(b"07") <= alphabet <= set(b"01234567") and max(map(len, tokens)) <= _LONGEST_OCTAL
    return fits and _lacks_digits(tokens, 8)


def are_digit_strings(tokens: list[bytes], options: Options, samples: bool) -> bool:
    """Whether each digit is a value. ``samples`` may follow any law, and so must show more."""
    strings = [token for token in tokens if token.isdigit()]
    if len(strings) <= 0.99 * len(tokens) or (length := statistics.median(map(len, strings))) < 2:
        return False
    if options.range is not None or options.bits is not None:
        highest = options.range[1] if options.range else 2 ** (options.bits or 0) - 1
        return highest <= 9
    alphabet = set(b"".join(strings))
    if len(alphabet) < 2 or not fills_place(strings, 0, len(alphabet)):
        return False
    if sum(len(string) for string in strings if len(string) > _LONGEST_NUMBER) > 10 * len(strings):
        return True
    if len(alphabet) < 10:
        return _lacks_digits(strings, len(alphabet)) and (length >= 4 or not samples)
    return length >= 5 and not samples and _are_full_groups(strings[:-1])


def fills_place(tokens: Sequence[AnyStr], place: int, kinds: int) -> bool:
    """Whether that place has as many kinds of symbol as it should. A number's first has fewer."""
    distinct = set(tokens)
    seen = len({token[place] for token in distinct})
    ways = math.log(math.comb(kinds, seen))
    return ways + len(distinct) * math.log(seen / kinds) > _LOG_CHANCE


def _lacks_digits(tokens: list[bytes], kinds: int) -> bool:
    """Whether decimal numbers would have shown more kinds of digit, after their first."""
    later_digits = sum(len(token) - 1 for token in set(tokens))
    return later_digits * math.log(kinds / 10) < _LOG_CHANCE


def _are_full_groups(tokens: list[bytes]) -> bool:
    """Whether these are of one length, and run from 00...0 to 99...9."""
    if len(tokens) < 20 or len(set(map(len, tokens))) > 1 or len(tokens[0]) > _LONGEST_NUMBER:
        return False
    share = (int(max(tokens)) - int(min(tokens)) + 1) / 10 ** len(tokens[0])
    return len(tokens) * math.log(share) > -12 and min(tokens).startswith(b"0")
