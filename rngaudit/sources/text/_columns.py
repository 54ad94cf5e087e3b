"""Which columns of a table hold the values."""

import re
import unicodedata
from collections.abc import Sequence

from rngaudit.core._errors import InputError

EVERY_COLUMN = "all"


def find_column(wanted: str, names: Sequence[str], source: str) -> int:
    """The index of the column with that name, or else with that number, counted from 1."""
    for fold in (str, _folded):
        matches = [index for index, name in enumerate(names) if fold(name) == fold(wanted)]
        if len(matches) == 1:
            return matches[0]
        if matches:
            raise InputError(f"{source} has several columns named {wanted!r}. Give its number.")
    if wanted.isdecimal() and len(wanted) < 10 and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    choices = f"a name ({_listed(names)}) or " if any(names) else ""
    raise InputError(
        f"{source} has no column {wanted[:60]!r}. Give {choices}a number from 1 to {len(names)}."
    )


def _folded(name: str) -> str:
    """Without case, spacing and brackets, which reading a text does not keep."""
    return re.sub(r"[\s()\[\]{}]", "", unicodedata.normalize("NFKC", name)).casefold()


def choose_columns(
    names: Sequence[str], candidates: list[int], wanted: str | None, source: str
) -> list[int]:
    """The columns to read, of the ``candidates`` that hold numbers and are no index."""
    if wanted is not None and (wanted != EVERY_COLUMN or wanted in names):
        return [find_column(wanted, names, source)]
    offered = [names[index] for index in candidates]
    if wanted is None and len(offered) > 1 and not _are_placeholders(offered):
        raise InputError(
            f"{source} has several columns of numbers: {_listed(offered)}. Pick one with "
            f"--column NAME or --column NUMBER, or read row by row with --column {EVERY_COLUMN}."
        )
    return candidates


def _are_placeholders(names: list[str]) -> bool:
    """Whether these are the names that pandas or R give to the columns of a bare matrix."""
    counted = range(len(names))
    return not any(names) or names in ([f"{i}" for i in counted], [f"V{i + 1}" for i in counted])


def _listed(names: Sequence[str]) -> str:
    shown = [repr(name[:40]) for name in names if name]
    return ", ".join(shown[:12]) + (", ..." if len(shown) > 12 else "")
