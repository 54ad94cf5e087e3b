"""Quick looks at the first values, to tell whether a second reading of them fits too."""

import math

import numpy as np

from rngaudit.sources._reader import Numbers

_LOOP = 64  # values; two stretches of coin tosses so long are equal once in 2**64
_HARMONICS = (1, 4, 16, 64)
LARGEST_TRANSFORM = 2**24
_CHEAP_TRANSFORM = 2**17
_NATS = 7.0  # what chance does once in a thousand
_FAR_NATS = 20.0


def is_cyclic(values: Numbers) -> bool:
    """Whether the last values came before, which fails under any reading."""
    ends = np.arange(_LOOP, len(values) - 1)
    for back in range(min(_LOOP, len(values))):
        ends = ends[values[ends - back] == values[-1 - back]]
    return bool(len(ends))


def is_level(fractions: Numbers, slack: float = 0.0) -> bool:
    """Whether the distribution function is as near to uniform as chance allows, by DKW's bound."""
    count = len(fractions)
    gap = np.abs(np.sort(fractions) - (np.arange(count) + 0.5) / count).max()
    return bool(gap <= slack + math.sqrt(_FAR_NATS / (2 * count)))


def has_even_bytes(octets: Numbers) -> bool:
    counts, mean = np.bincount(octets.ravel(), minlength=256), octets.size / 256
    surprise = counts * np.log(np.maximum(counts, 1) / mean) - counts + mean
    return bool(surprise.max() < _FAR_NATS and surprise.sum() < 256)


def hidden_grid(words: Numbers, cells: int, ignored: tuple[int, ...]) -> float | None:
    """The points to a cell, at the least, of an even grid that shows through uneven cells.

    A grid of m points puts one more into some cells than into others. That leaves a weak wave of
    frequency m modulo ``cells``, with its harmonics, and no other unevenness.
    """
    if not 8 <= cells <= LARGEST_TRANSFORM:
        return None
    counts, size = np.bincount(words.astype(np.intp), minlength=cells), len(words)
    counts[list(ignored)] = round(size / cells)
    pairs, due = np.sum(counts * (counts - 1)) / 2, size * (size - 1) / 2 / cells
    if cells > _CHEAP_TRANSFORM and pairs < due + 2 * math.sqrt(due):
        return None
    power = np.abs(np.fft.rfft(counts)) ** 2 / size  # exponential with mean 1, if there is no grid
    for harmonics in _HARMONICS:
        bases = np.arange(1, (len(power) - 1) // harmonics + 1)
        if not len(bases):
            break
        total = sum(power[order::order][: len(bases)] for order in range(1, harmonics + 1))
        nats = _NATS + math.log(len(bases))
        if np.max(total) > harmonics + math.sqrt(2 * harmonics * nats) + nats:
            base = int(bases[np.argmax(total)])
            height = math.sqrt(power[base] / size)
            most = math.sin(math.pi * base / cells) / math.pi  # at one point to a cell
            crowded = 2 * size / cells + 6 * math.sqrt(2 * size / cells) + 8
            fewest = min(base / cells, 0.45) if 16 * base > cells else 0.45
            fits = height <= most / fewest + 4 / math.sqrt(size) and counts.max() <= crowded
            if fits and is_level((words + 0.5) / cells, 2 / cells):
                return max(fewest, 0.7 * most / height)
            return None
    return None
