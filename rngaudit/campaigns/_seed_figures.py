"""Pictures of the p-values of many seeds."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from scipy import special

from rngaudit.results import _figures
from rngaudit.results._result import Figure

_MOST_POINTS = 200
_STRONGEST_DRAWN = 40.0


def distribution(check: str, pvalues: list[float]) -> Figure:
    count, levels = len(pvalues), np.linspace(0, 1, 51)
    shares = np.searchsorted(np.sort(pvalues), levels, side="right") / count
    margin = float(special.smirnovi(count, 0.01))
    return _figures.curves(
        f"{check}: p-values of {count:,} seeds",
        ("p-value", "share of seeds at or below it"),
        levels,
        {"observed": shares, "uniform": levels},
        band=(np.zeros(len(levels)), np.minimum(levels + margin, 1)),
    )


def by_seed(columns: Sequence[Mapping[int, float | None]], seeds: Sequence[int]) -> list[Figure]:
    """A bad seed stands out here, and a systematic flaw lifts the whole line."""
    tested = [log_p for log_p in columns if any(log is not None for log in log_p.values())]
    if not tested or len(seeds) < 2:
        return []
    logs = np.array([min(log_p.get(seed) or 0.0 for log_p in tested) for seed in seeds])
    heights = np.minimum(-logs / math.log(10), _STRONGEST_DRAWN)
    runs = np.array_split(np.arange(len(seeds)), min(len(seeds), _MOST_POINTS))
    shown = [int(run[np.argmax(heights[run])]) for run in runs]
    small = seeds[-1] < 10**6  # a figure keeps six digits
    chance = math.log10(100 * len(tested) * len(seeds))
    figure = _figures.curves(
        f"The {'strongest ' * (len(tested) > 1)}evidence on each seed",
        ("seed" if small else f"seed - {seeds[0]}", f"-log10 p, up to {_STRONGEST_DRAWN:.0f}"),
        [seeds[index] if small else index for index in shown],
        {"observed": heights[shown]},
        band=(np.zeros(len(shown)), np.full(len(shown), chance)),
    )
    return [figure]
