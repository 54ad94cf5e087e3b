"""One line of a log: the words of its message, and the values at its end."""

import functools
import re

DECIMAL = r"[-+]?(?:(?:\d++\.?+\d*+|\.\d++)(?:e[-+]?\d++)?+|nan|inf)"
HEX = r"(?:0x)?[\da-f]++"
WORD = r"[\w+/{}:-]++=*+"

Message = tuple[str, ...]

_AFTER_VALUES = r"""["'\]),.;!]*+(?: \(\w++\))?[ \t]*+"""  # 255 (0xff) is one value
_WORDS = re.compile(r"[^\W\d_]+|->")
_FIELD = re.compile(rf"([^\W\d]\w*) ?(?:=|: ) ?(0x[\da-f]+|{DECIMAL})(?![\w:.-])", re.I | re.A)
# Words that change from line to line in one kind of message.
_DATE_WORDS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|mon|tue|wed|thu|fri|sat|sun"
_INCIDENTAL = re.compile(rf"[a-f]+|..?|{_DATE_WORDS}|trace|debug|info|notice|warn|warning")
_CALENDAR = re.compile(
    rf"[ap]m|[tz]|utc|gmt|(?:{_DATE_WORDS})(?:r?uary|ch|il|[ey]|ust|t?ember|ober|\w*day)?"
)


@functools.cache
def _line(value: str) -> re.Pattern[str]:
    """A colon between digits is a time. A comma or a tab before the values makes a table."""
    marked = r"(?:[=>]|:(?=\s)|(?<!\d):)"
    if value == WORD:
        start, values = rf".{{1,300}}{marked}(?<!urn:)(?<!uuid:)[ \t]*+", value
    else:
        word = r"(?:[^,;|\t\n ]++|(?<=:\d\d),(?=\d)|[,;|](?= ))++"
        bare = rf" *+(?:{word} ++){{0,60}}?{word}(?<![,;|]) ++"
        start = rf"{bare}|(?:[^=>:\n]*+[=>:]){{0,60}}?[^=>:\n]*+{marked}[ \t]*+[\[(]?"
        values = rf"{value}(?:(?:, *+| ++){value})*+"
    return re.compile(
        rf"^(?:({start})[\"']?({values}){_AFTER_VALUES}|(.*))$", re.IGNORECASE | re.MULTILINE
    )


def split_lines(text: str, value: str) -> list[tuple[str, str]]:
    """For each line, what comes before its last values, and those; or the line, and nothing."""
    return [(prefix or other, values) for prefix, values, other in _line(value).findall(text)]


def message_of(prefix: str) -> Message:
    """The words that tell this kind of line from others. The last is the name of the value."""
    if prefix.lstrip().startswith(("#", "//", "%")):
        return ()
    prefix = re.sub(r"\d", "", prefix)
    words = _WORDS.findall(prefix.casefold())
    if not words or _CALENDAR.fullmatch(words[-1]):
        return ("the time",) if "::" in prefix else ()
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
