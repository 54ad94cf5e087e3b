"""One line of a log: the words of its message, and the values at its end."""

import functools
import re

DECIMAL = r"[-+]?(?:(?:\d++\.?+\d*+|\.\d++)(?:e[-+]?\d++)?+|nan|inf)"
HEX = r"(?:0x)?[\da-f]++"
WORD = r"[\w+/{}:-]++=*+"

Message = tuple[str, ...]

_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_WORDS = re.compile(r"[^\W\d_]+|->")
_FIELD = re.compile(rf"([^\W\d]\w*) ?(?:=|: ) ?(0x[\da-f]+|{DECIMAL})(?![\w:.-])", re.I | re.A)
# Words that change from line to line in one kind of message.
_INCIDENTAL = re.compile(
    r"[a-f]+|..?|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|mon|tue|wed|thu|fri|sat|sun"
    r"|trace|debug|info|notice|warn|warning"
)
_CALENDAR = re.compile(r"[ap]m|[tz]|utc|gmt|mon|tue|wed|thu|fri|sat|sun")


@functools.cache
def _line(value: str) -> re.Pattern[str]:
    """A colon between digits is a time. A comma or a tab before the values makes a table."""
    marked = r"(?:[=>]|:(?=\s)|(?<!\d):)"
    if value == WORD:
        start, values = rf".{{1,300}}{marked}(?<!urn:)(?<!uuid:)[ \t]*+", value
    else:
        bare = r"(?:[^,;|\t\n]|(?<=\d),(?=\d)){1,300}?(?<![,\s]) ++"
        start = rf"{bare}|.{{1,300}}?{marked}[ \t]*+[\[(]?"
        values = rf"{value}(?:(?:, *+| ++){value})*+"
    return re.compile(
        rf"^(?:({start})[\"']?({values})[\"'\]),.;]*+[ \t]*+|(.*))$", re.IGNORECASE | re.MULTILINE
    )


def split_lines(text: str, value: str) -> list[tuple[str, str]]:
    """For each line, what comes before its last values, and those; or the line, and nothing."""
    text = _COLOUR.sub("", text) if "\x1b" in text else text
    return [(prefix or other, values) for prefix, values, other in _line(value).findall(text)]


def message_of(prefix: str) -> Message:
    """The words that tell this kind of line from others. The last is the name of the value."""
    if prefix.lstrip().startswith(("#", "//", "%")):
        return ()
    words = _WORDS.findall(re.sub(r"\d", "", prefix).casefold())
    if not words or _CALENDAR.fullmatch(words[-1]):
        return ()
    return (*(word for word in words[:-1] if not _INCIDENTAL.fullmatch(word)), words[-1])


def fields(prefix: str) -> list[tuple[str, float]]:
    """Each ``name=number``."""
    return [
        (key.casefold(), float(int(number[:200], 16) if "x" in number.lower() else number))
        for key, number in _FIELD.findall(prefix)
    ]


def up_to_field(text: str, name: str | None) -> str:
    """With each line cut after ``name=number``, where other fields follow."""
    if name is None:
        return text
    field = rf"(\b{re.escape(name)} ?[=:] ?[-+\w.]++)[,;]? +[^\W\d]\w* ?[=:].*"
    return re.sub(field, r"\1", text, flags=re.IGNORECASE)
