"""A battery as the options adjust it: some of its lines, or other parameters."""

import dataclasses
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from rngaudit.checks._registry import check_class
from rngaudit.core._errors import InputError, unknown_name
from rngaudit.engine._battery import Battery, Entry, parse_battery

Lines = str | int | Iterable[str | int]


def line_numbers(battery: Battery, only: Lines) -> list[int]:
    """The numbers, from 1, of the lines that ``only`` names by number, span or label."""
    given = only if isinstance(only, Iterable) and not isinstance(only, str) else [only]
    pieces = [piece.strip() for item in given for piece in str(item).split(",") if piece.strip()]
    if not pieces:
        raise InputError("--only names no line. Give numbers from 1 or labels, as in 12,gap-low.")
    labelled: dict[str, list[int]] = {}
    for number, entry in enumerate(battery.entries, 1):
        labels = [entry.part_label(part) for part in ("", *entry.build().parts)]
        for label in {*labels, *(label.partition(" #")[0] for label in labels)}:
            labelled.setdefault(_folded(label), []).append(number)
    numbers: set[int] = set()
    while pieces:  # a label may hold commas, so the longest that fits is taken
        spans = range(len(pieces), 0, -1)
        span = next((n for n in spans if _folded(",".join(pieces[:n])) in labelled), 1)
        name, pieces = ",".join(pieces[:span]), pieces[span:]
        numbers.update(
            _numbered(battery, name) or labelled.get(_folded(name)) or _kin(battery, name)
        )
    return sorted(numbers)


def _folded(label: str) -> str:
    return "".join(label.lower().split())


def _numbered(battery: Battery, text: str) -> range | None:
    ends = text.split("-")
    if len(ends) > 2 or not all(end.isascii() and end.isdigit() and len(end) < 9 for end in ends):
        return None
    if not 1 <= int(ends[0]) <= int(ends[-1]) <= len(battery.entries):
        raise InputError(
            f"--only {text} is out of range: {battery.name!r} has lines 1 to "
            f"{len(battery.entries)}. `rngaudit list --battery NAME` shows them."
        )
    return range(int(ends[0]), int(ends[-1]) + 1)


def _kin(battery: Battery, name: str) -> list[int]:
    """The lines of one check, or whose labels open with one word, such as CollisionOver."""
    labels = [entry.part_label("") for entry in battery.entries]
    numbers = [
        number
        for number, (entry, label) in enumerate(zip(battery.entries, labels, strict=True), 1)
        if name.lower() in (entry.family, label.lower().replace(",", " ").partition(" ")[0])
    ]
    if not numbers:
        raise unknown_name(f"line of {battery.name!r}:", name, labels)
    return numbers


def with_lines(battery: Battery, numbers: Iterable[int]) -> Battery:
    return replace(battery, entries=tuple(battery.entries[number - 1] for number in numbers))


def limits(entry: Entry, parameter: str) -> tuple[int, int] | None:
    """None if the line's check has no such parameter."""
    fields = dataclasses.fields(check_class(entry.family))
    return next((f.metadata["limits"] for f in fields if f.name == parameter), None)


def with_sequences(battery: Battery, bits: Any, *, unlimited: bool) -> Battery:
    """Set the length of the sequences of NIST's checks, and lift the limit on their number."""
    lines = [entry.as_line() for entry in battery.entries]
    cut = [(e, line) for e, line in zip(battery.entries, lines, strict=True) if cuts_sequences(e)]
    if bits is not None and not cut:
        raise InputError("--sequence-bits is for --battery nist. Add that, or leave it out.")
    for entry, line in cut:
        line |= {} if bits is None else {"sequence_bits": bits}
        if unlimited and (allowed := limits(entry, "sequences")):
            line.setdefault("sequences", allowed[1])
    if not cut:
        return battery
    try:
        return replace(battery, entries=parse_battery(battery.name, {"check": lines}).entries)
    except InputError as error:
        raise InputError(f"--sequence-bits: {str(error).partition(': ')[2]}") from None


def cuts_sequences(entry: Entry) -> bool:
    return limits(entry, "sequence_bits") is not None
