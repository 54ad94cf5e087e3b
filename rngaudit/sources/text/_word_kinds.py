"""What a column of words is: UUIDs, base64, base32, labels, or strings of letters."""

import re
import statistics
from collections import Counter
from collections.abc import Callable

from rngaudit.core._errors import InputError
from rngaudit.sources.text._digit_strings import fills_place

UUID = re.compile(r"(?:urn:uuid:)?[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}", re.I | re.ASCII)
MISSING_LABELS = {"na", "n/a", "#n/a", "nan", "null", "none", "?"}
# Where only one of a pair occurs, the source is stuck.
PAIRS = [
    ("H", "T"),
    ("heads", "tails"),
    ("head", "tail"),
    ("false", "true"),
    ("no", "yes"),
    ("N", "Y"),
]

_BASE64 = re.compile(r"[\w+/-]+={0,2}|={1,2}|(?:[\w+/-]+={1,2})+[\w+/-]*", re.ASCII)
_BASE32 = re.compile(r"[A-Z2-7]*=*")
_LETTERS = re.compile(r"[\w+-]+", re.ASCII)
_PREFIX = re.compile(r"[A-Za-z]{2,20}[_-]")
_FEWEST_LABELS = 20
_FEWEST_LETTERS = 100
_LONGEST_LABEL = 40
_MIME_LINE = 76


def kind_of(tokens: list[str], name: str, format: str | None) -> str | None:
    if not tokens:
        return None
    if _nearly_all(UUID, tokens):
        return "uuid"
    if format == "base64":
        return "base64" if _nearly_all(_BASE64, tokens) else None
    alphabet = Counter("".join(tokens))
    length = statistics.median_high(map(len, tokens))
    if length >= 6 and (encoding := _encoding(tokens, alphabet, length)):
        _refuse_prefix(tokens, name)
        return encoding
    if _are_strings(tokens, len(alphabet), length):
        return "letters"
    return "labels" if _are_labels(tokens, length) else None


def belongs(kind: str, tokens: list[str]) -> Callable[[str], bool]:
    """A test that these ``tokens`` pass, and that the words of a title do not."""
    if kind == "uuid":
        return lambda token: UUID.fullmatch(token) is not None
    if kind == "labels":
        labels = {token.casefold() for token in tokens}
        return lambda token: token.casefold() in labels
    shortest, alphabet = min(map(len, tokens[:-1] or tokens)), set("".join(tokens))
    if kind == "letters":
        return lambda token: set(token) <= alphabet and len(token) >= min(shortest, 32)
    encoded = re.compile(rf"(?!-----)[\w+/=-]{{{min(shortest, 32)},}}", re.ASCII)
    return lambda token: encoded.fullmatch(token) is not None


def _nearly_all(pattern: re.Pattern[str], tokens: list[str]) -> bool:
    return sum(pattern.fullmatch(token) is not None for token in tokens) > 0.9 * len(tokens)


def _encoding(tokens: list[str], alphabet: Counter[str], length: int) -> str | None:
    """Passwords use fewer symbols than base64 does, and must not be blamed for that."""
    is_password = len(alphabet) >= 56 and all(map(str.isalnum, alphabet))
    is_marked = length == _MIME_LINE and not is_password and len(alphabet) > 8
    is_marked |= any(token.endswith("=") for token in tokens)
    is_marked |= length >= 20 and set(alphabet) in ({"A"}, {"/"}, {"/", "_"})  # all bits are equal
    if _nearly_all(_BASE32, tokens) and len(alphabet) > 2 and not set(alphabet) & set("/+"):
        has_digits = not set(alphabet).isdisjoint("234567")
        if has_digits and (is_marked or len(alphabet) == 32):
            return "base32"
        return None
    has_signs = set("+/") <= set(alphabet) or set("-_") <= set(alphabet)
    is_full = has_signs and (len(alphabet) >= 56 or length >= 20)
    is_shown = is_full or is_marked or (length >= 20 and _has_phases(tokens, alphabet))
    return "base64" if is_shown and _nearly_all(_BASE64, tokens) else None


def _has_phases(tokens: list[str], alphabet: Counter[str]) -> bool:
    """Whether a letter avoids one place in four, as when base64 holds text or small numbers."""
    if len(alphabet) < 8 or any(len(token) % 4 for token in tokens[:-1]):
        return False
    joined = "".join(tokens)
    places = [set(joined[start::4]) for start in range(4)]
    avoiding = [letter for letter in alphabet if not all(letter in place for place in places)]
    return sum(alphabet[letter] >= 80 for letter in avoiding) > 3


def _refuse_prefix(tokens: list[str], name: str) -> None:
    prefix = _PREFIX.match(tokens[0])
    if prefix and len(set(tokens)) > 8 and all(token.startswith(prefix[0]) for token in tokens):
        raise InputError(
            f"The tokens in {name} all start alike, as {tokens[0][:12]!r} does. Remove the "
            "whole part that is not meant to be random."
        )


def _are_strings(tokens: list[str], letters: int, length: int) -> bool:
    """Whether each letter is a value, as in HTTHT or a password, and not part of a word."""
    if length < 2 or letters < 2 or not _nearly_all(_LETTERS, tokens):
        return False
    if length > _LONGEST_LABEL and len(tokens) < _FEWEST_LABELS:
        return True
    full = [token for token in tokens if len(token) == length]
    is_regular = len(full) >= 0.9 * len(tokens)
    are_words = len(set(tokens)) <= min(max(letters, 4), len(tokens) / 2)
    if are_words or not (is_regular or letters <= 8):
        return False
    places = range(min(length, 64)) if is_regular else [0]
    is_even = all(fills_place(full if is_regular else tokens, place, letters) for place in places)
    return is_even and len(tokens) * length >= _FEWEST_LETTERS


def _are_labels(tokens: list[str], length: int) -> bool:
    counts = Counter(token.casefold() for token in tokens)
    if len(tokens) < max(_FEWEST_LABELS, 3 * len(counts)) or length > _LONGEST_LABEL:
        return False
    if len(counts) == 1:
        return any(label.casefold() in counts for pair in PAIRS for label in pair)
    words = [label for label in counts if label not in MISSING_LABELS and not label[-1].isdigit()]
    is_coded = all(re.fullmatch(r"[^\W\d]+[ _-]?\d{1,3}", label) for label in counts)
    rare = sum(count == 1 for count in counts.values())
    is_prose = rare > 8 and rare > 0.3 * len(counts)
    return (len(words) > 1 or is_coded or "00" in counts) and not is_prose
