"""One look at a sampler: draw, and examine the draws as their target's kind requires."""

import math
from dataclasses import replace

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.distributions._float_formats import FloatFormat, coarser
from rngaudit.distributions._reference_law import Reference
from rngaudit.distributions._rounding import Printed, Stated
from rngaudit.distributions._table_law import Table
from rngaudit.distributions._target import Target
from rngaudit.validation._check_sample import Examination, Options, examine_scalars
from rngaudit.validation._drawing import MOST_DRAWS, SMALL_CALLS, Drawer, Draws
from rngaudit.validation._reference_arrays import reading_of
from rngaudit.validation._row_targets import RowTarget
from rngaudit.validation._settings import DEFAULT_SIZE, Settings
from rngaudit.validation._target_kinds import AnyTarget
from rngaudit.validation.vectors._base import VectorTarget
from rngaudit.validation.vectors._columns import Columns
from rngaudit.validation.vectors._examine import examine_vectors
from rngaudit.validation.vectors._reference import VectorReference

_NOISE_KEY, _REFERENCE_KEY = 0x6E6F697365, 0x726566  # keep these streams apart from the sampler's
_REFERENCE_DRAWS = 4  # to one of the sampler's: the reference's own noise then counts little
_RETEST_DRAWS, _RETEST_CALLS = 2, 3  # as multiples of the first look's
_DEFAULT_NUMBERS = 2 * 10**7  # in all the vectors together
_DEFAULT_ROWS = 100_000  # of shuffles and subsets
_DEFAULT_ITEMS = 10**7


class Looks:
    """Successive examinations of one sampler, each on fresh draws."""

    def __init__(
        self, drawer: Drawer, target: AnyTarget, settings: Settings, printed: Printed | None
    ) -> None:
        self._drawer, self._target, self._settings = drawer, target, settings
        self._printed = printed
        self._rng = settings.rng()
        self._reference_rng = settings.side_stream(_REFERENCE_KEY)
        self._noise = settings.side_stream(_NOISE_KEY)
        self.can_repeat = drawer.endless and (not isinstance(target, Drawer) or target.endless)
        self.target_name = (
            f"the reference {target.name}" if isinstance(target, Drawer) else target.name
        )

    def first(self, usual_size: int = DEFAULT_SIZE) -> Examination:
        if self._settings.size or self._drawer.fixed is not None:
            return self._examine(self._drawer.draw(self._rng, self._settings.size or MOST_DRAWS))
        size, numbers = usual_size, _DEFAULT_NUMBERS
        if isinstance(self._target, RowTarget):
            size, numbers = min(size, _DEFAULT_ROWS), _DEFAULT_ITEMS
        return self._examine(self._drawer.draw(self._rng, size, most_numbers=numbers))

    def retest(self, first: Examination) -> Examination:
        size, calls = min(_RETEST_DRAWS * first.draws, MOST_DRAWS), _RETEST_CALLS * SMALL_CALLS
        return self._examine(self._drawer.draw(self._rng, size, small_calls=calls))

    def _examine(self, draws: Draws) -> Examination:
        settings, target, note = self._settings, self._target, ""
        if settings.dtype and not self._printed:
            _require_format(draws, settings.dtype)
        if isinstance(target, Drawer):
            if target.fixed is not None:
                note = reading_of(target.fixed, draws.values)
            draws, target = _with_reference(draws, target, self._reference_rng)
        stated = Stated(self._printed, coarser(settings.dtype, draws.made_in))
        found = examine(draws, target, Options(settings.alpha, self._noise, settings.bits, stated))
        found.notes += [note] * bool(note)
        return found


def examine(
    draws: Draws, target: Target | VectorTarget | RowTarget, options: Options
) -> Examination:
    values = draws.values
    if isinstance(target, RowTarget):
        return Examination(len(values), target.judge(values, options.alpha))
    with np.errstate(all="ignore"):  # samples and CDFs reach the very ends of the floats
        if isinstance(target, VectorTarget):
            return examine_vectors(draws, target, options)
        if isinstance(target, Table) and target.takes_keys(values):
            return examine_scalars(draws, target, options)
        if values.dtype.kind != "c" and math.prod(values.shape[1:]) == 1:
            return examine_scalars(replace(draws, values=values.ravel()), target, options)
        return examine_vectors(draws, Columns(target.name, (), lambda _: target), options)


def _with_reference(
    draws: Draws, reference: Drawer, rng: np.random.Generator
) -> tuple[Draws, Target | VectorTarget]:
    size = len(draws.values)
    if reference.fixed is not None:
        size = MOST_DRAWS
    elif reference.in_bulk:
        affordable = _DEFAULT_NUMBERS // max(np.size(draws.values[0]), 1)
        size = max(size, min(_REFERENCE_DRAWS * min(size, DEFAULT_SIZE), affordable))
    theirs = reference.draw(rng, size)
    if "c" in (draws.values.dtype.kind, theirs.values.dtype.kind):
        draws, theirs = (_as_complex(part) for part in (draws, theirs))
    elif theirs.values.ndim == 1:
        return draws, Reference(reference.name, theirs.values, theirs.made_in)
    return draws, VectorReference(reference.name, theirs)


def _as_complex(draws: Draws) -> Draws:
    return replace(draws, values=draws.values + 0j) if draws.values.dtype.kind in "iuf" else draws


def _require_format(draws: Draws, dtype: FloatFormat) -> None:
    values = draws.values
    for part in (values.real, values.imag) if values.dtype.kind == "c" else (values,):
        if part.dtype.kind == "f" and not (fits := dtype.holds(part)).all():
            raise InputError(
                f"dtype is {dtype.name}, but the sampler gave {float(part[~fits][0])!r}, which is "
                f"no {dtype.name} number. Give the values as they were made, or leave dtype out."
            )
