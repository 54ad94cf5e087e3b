"""Which columns of a table hold the values."""

import re
import unicodedata
from collections.abc import Sequence

from rngaudit.core._errors import InputError
from rngaudit.sources._draws import are_draws
from rngaudit.sources._reader import Numbers

EVERY_COLUMN = "all"

_RISES_OF_AN_INDEX = 12  # random values rise so often in a row once in 10**9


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
    choices = f"a name ({listed(names)}) or " if any(names) else ""
    raise InputError(
        f"{source} has no column {wanted[:60]!r}. Give {choices}a number from 1 to {len(names)}."
    )


def _folded(name: str) -> str:
    """Without case, spacing and brackets, which reading a text does not keep."""
    return re.sub(r"[\s()\[\]{}]", "", unicodedata.normalize("NFKC", name)).casefold()


def choose_columns(
    names: Sequence[str],
    candidates: list[int],
    wanted: str | None,
    source: str,
    opening: Numbers | None = None,
) -> list[int]:
    """The columns to read, of the ``candidates`` that hold numbers and are no index.

    ``opening`` holds the first rows of the candidates, with NaN for what is no number.
    """
    if wanted is not None and (wanted != EVERY_COLUMN or wanted in names):
        return _named_columns(wanted, names, source)
    offered = [names[index] for index in candidates]
    if wanted is not None or len(offered) < 2 or _are_placeholders(offered):
        return candidates
    for group in (_numbered_alike(offered), list(range(len(offered)))):
        if opening is not None and are_draws(opening[:, group]):
            return [candidates[index] for index in group]
    raise InputError(
        f"{source} has several columns of numbers: {listed(offered)}. Pick one with --column NAME "
        "or --column NUMBER. Columns that hold the same kind of value can be read row by row, with "
        f"--column FIRST:LAST or --column {EVERY_COLUMN}."
    )


def is_ordered(keys: list[float]) -> bool:
    """Whether the keys only rise or only fall, as an index or a clock does."""
    return len(set(keys)) > _RISES_OF_AN_INDEX and sorted(keys) in (keys, keys[::-1])


def _numbered_alike(names: list[str]) -> list[int]:
    """The largest family of names such as ball1, ball2, ..."""
    stems = [re.sub(r"\d+", "0", name) if re.search(r"\d", name) else None for name in names]
    commonest = max(filter(None, stems), key=stems.count, default="")
    family = [index for index, stem in enumerate(stems) if stem == commonest]
    return family if len(family) > 2 else []


def _named_columns(wanted: str, names: Sequence[str], source: str) -> list[int]:
    """One column, or several as in ``a,b`` and ``2:7``."""
    if _folded(wanted) in map(_folded, names) or not re.search(r"[^,:][,:][^,:]", wanted):
        return [find_column(wanted, names, source)]
    columns: list[int] = []
    for part in wanted.split(","):
        ends = [find_column(end.strip(), names, source) for end in part.split(":", 1)]
        columns.extend(range(min(ends), max(ends) + 1))
    return sorted(set(columns))


def _are_placeholders(names: list[str]) -> bool:
    """Whether these are the names that pandas or R give to the columns of a bare matrix."""
    counted = range(len(names))
    return not any(names) or names in ([f"{i}" for i in counted], [f"V{i + 1}" for i in counted])


def listed(names: Sequence[str]) -> str:
    shown = [repr(name[:40]) for name in names if name]
    return ", ".join(shown[:12]) + (", ..." if len(shown) > 12 else "")
