"""Batteries: TOML files that list checks and their parameters."""

import codecs
import dataclasses
import functools
import os
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rngaudit.checks._base import ENDLESS, BlockCheck, WindowCheck
from rngaudit.checks._registry import check_class
from rngaudit.checks._replication import MOST_REPLICATIONS, Replicated
from rngaudit.checks._revisiting import MOST_LOOKS, Revisited
from rngaudit.core._errors import InputError, unknown_name
from rngaudit.core._files import PathLike, data_folder

_SCHEMA = 1
_MODES = ("together", "sequential", "open-ended")
_KEYS = ("schema", "description", "mode", "max_words", "check")
_LINE_KEYS = {
    "replications": (1, MOST_REPLICATIONS),
    "until": (0, ENDLESS),
    "looks": (2, MOST_LOOKS),
}
_LARGEST_FILE = 2**20
_MOST_CHECKS = 200


@dataclass(frozen=True)
class Entry:
    """One line of a battery."""

    label: str
    family: str
    parameters: dict[str, Any]
    replications: int = 1
    until: int = 0  # a window check looks again, up to this word
    looks: int = 2

    def build(self) -> BlockCheck:
        build = functools.partial(check_class(self.family), **self.parameters)
        if self.until:
            return Revisited(build(), self.until, self.looks)
        return build() if self.replications == 1 else Replicated(build, self.replications)

    def as_line(self) -> dict[str, Any]:
        """The table that gives this entry in a battery file."""
        keys = {k: getattr(self, k) for k in _LINE_KEYS if getattr(self, k) != getattr(Entry, k)}
        return {"name": self.family, "label": self.label, **self.parameters, **keys}

    def part_label(self, part: str) -> str:
        """The part's name stands where the label has " {}", or else after it."""
        before, _, after = self.label.partition(" {}")
        return f"{before} {part}".strip() + after


@dataclass(frozen=True)
class Battery:
    name: str
    entries: tuple[Entry, ...]
    description: str = ""
    mode: str = "together"
    max_words: int = ENDLESS  # retests included

    def as_table(self) -> dict[str, Any]:
        lines = [entry.as_line() for entry in self.entries]
        return {"mode": self.mode, "max_words": self.max_words, "checks": lines}


def battery_names() -> list[str]:
    return sorted(path.stem for path in data_folder("batteries").glob("*.toml"))


def load_battery(battery: PathLike | Battery) -> Battery:
    """A built-in battery by its name, or a user's by its path."""
    if isinstance(battery, Battery):
        return battery
    if not isinstance(battery, str | os.PathLike):
        raise InputError(f"battery must be a name or a path, not {type(battery).__name__}.")
    name = os.fspath(battery)
    if name in battery_names():
        path = data_folder("batteries") / f"{name}.toml"
    elif name.endswith(".toml") or os.sep in name or os.path.exists(name):
        path = Path(name)
    else:
        raise unknown_name("battery", name, battery_names())
    try:
        return parse_battery(name, _read_toml(path))
    except InputError as error:
        raise InputError(f"Battery file {name!r}: {error}") from None


def _read_toml(path: Path) -> dict[str, Any]:
    try:
        with open(path, "rb") as file:
            content = file.read(_LARGEST_FILE + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError(f"cannot read it ({cause}). Check the path.") from None
    if len(content) > _LARGEST_FILE:
        raise InputError("it is over the limit of 1 MiB. Is it the right file?")
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return tomllib.loads(content.decode("utf-16" if wide else "utf-8-sig"))
    except UnicodeDecodeError:
        raise InputError("it is not UTF-8 text. Save it as UTF-8.") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not valid TOML: {error}. Mend that line.") from None


def parse_battery(name: str, table: dict[str, Any]) -> Battery:
    if table.get("schema", _SCHEMA) != _SCHEMA:
        raise InputError(f"this release reads schema {_SCHEMA} only. Upgrade rngaudit.")
    for key in table:
        if key not in _KEYS:
            raise unknown_name("key", key, _KEYS)
    mode = _text("mode", table.get("mode", _MODES[0]))
    if mode not in _MODES:
        raise unknown_name("mode", mode, _MODES)
    lines = table.get("check")
    if not (isinstance(lines, list) and lines and all(isinstance(line, dict) for line in lines)):
        raise InputError('it lists no checks. Add [[check]] tables, each with name = "...".')
    if len(lines) > _MOST_CHECKS:
        raise InputError(f"it lists {len(lines)} checks, over the limit of {_MOST_CHECKS}.")
    entries: dict[str, Entry] = {}
    for number, line in enumerate(lines, 1):
        try:
            entry = _entry(line)
            if entry.parameters.get("every") and mode != "open-ended":
                raise InputError('every never ends, so it needs mode = "open-ended".')
        except ValueError as error:
            raise InputError(
                f"check {number}: {str(error).rstrip('.')}.".replace("?.", "?")
            ) from None
        while entry.label in entries:
            entry = dataclasses.replace(entry, label=f"{entry.label} #{number}")
        entries[entry.label] = entry
    return Battery(
        name,
        tuple(entries.values()),
        _text("description", table.get("description", "")),
        mode,
        _value("max_words", table.get("max_words", ENDLESS), 1, (1, ENDLESS)),
    )


def _entry(line: dict[str, Any]) -> Entry:
    parameters = dict(line)
    if "name" not in parameters:
        raise InputError('it has no name. Add name = "...", from `rngaudit list`.')
    family = _text("name", parameters.pop("name"))
    label = _text("label", parameters.pop("label", family))
    keys = {
        key: _value(key, parameters.pop(key), 1, limits)
        for key, limits in _LINE_KEYS.items()
        if key in parameters
    }
    if "until" in keys and (
        "replications" in keys or not issubclass(check_class(family), WindowCheck)
    ):
        raise InputError("until is for a check that looks at one window, without replications.")
    fields = {field.name: field for field in dataclasses.fields(check_class(family))}
    for key, value in parameters.items():
        if key not in fields:
            raise unknown_name(f"{family} parameter", key, [*fields, "label", *_LINE_KEYS])
        limits = fields[key].metadata.get("limits")
        parameters[key] = _value(key, value, fields[key].default, limits)
    entry = Entry(label or family, family, parameters, **keys)
    entry.build()  # raises for parameters that do not fit together
    return entry


def _text(key: str, value: Any) -> str:
    if not isinstance(value, str) or len(value) > 1000:
        raise InputError(f"{key} must be text in quotes, of at most 1,000 characters.")
    return value


def _value(key: str, value: Any, default: Any, limits: tuple[float, float] | None) -> Any:
    if limits is None:
        if not isinstance(value, bool):
            raise InputError(f"{key} must be true or false.")
        return value
    whole = isinstance(default, int)
    low, high = limits
    if type(value) not in (int, float) or not low <= value <= high or (whole and value % 1):
        kind = "a whole number" if whole else "a number"
        raise InputError(f"{key} must be {kind} from {low:,} to {high:,}.")
    return int(value) if whole else float(value)
