"""Equally likely values that return too seldom, as when they are dealt like cards."""

import numpy as np

from rngaudit.checks._base import Clarity, Outcome
from rngaudit.checks.laws._tails import among, log_binomial_at_most
from rngaudit.checks.samples._base import SampleCheck
from rngaudit.checks.samples._modulo import even_range
from rngaudit.core._phrases import expecting
from rngaudit.distributions._sample import Sample


def _returns_within_a_call(sample: Sample) -> tuple[int, int, int]:
    """The longest call's second half: hits on its first half, draws, and values that can be hit."""
    starts = np.zeros(1, int) if sample.calls is None else sample.calls
    lengths = np.diff(np.append(starts, sample.size))
    half = int(lengths.max()) // 2
    codes = sample.in_drawn_order(np.arange(len(sample.counts)))[starts[lengths.argmax()] :]
    marked = np.zeros(len(sample.counts), bool)
    marked[codes[:half]] = True
    return int(marked[codes[half : 2 * half]].sum()), half, int(marked.sum())


class Replacement(SampleCheck):
    name = "replacement"
    meaning = "Coincidences that should occur are missing."

    def examine(self, sample: Sample) -> Outcome | None:
        """Given the earlier draws, both counts are binomial. A grid of uniforms only adds ties."""
        if (even := even_range(sample.law)) is None or even[1] < 2:
            return None
        span = even[1]
        neighbours = int(np.count_nonzero(sample.values[1:] == sample.values[:-1]))
        hits, half, marked = _returns_within_a_call(sample)
        counts = (
            (neighbours, sample.size - 1, 1 / span, "values equal the one before"),
            (hits, half, marked / span, f"of {half:,} values are among the {half:,} before them"),
        )
        log_ps = [log_binomial_at_most(*count[:3]) for count in counts]
        seen, trials, chance, what = counts[int(np.argmin(log_ps))]
        sentence = f"{seen:,} {what}, {expecting(trials * chance)}"
        return Outcome(
            summary=f"At the strongest lack of repeats, {sentence}.",
            flaw=f"Values are repeated too seldom, as if drawn without replacement: {sentence}.",
            statistic=seen,
            log_p=among(min(log_ps), len(log_ps)),
            clarity=Clarity.LOCATED if 2 * seen < trials * chance else Clarity.SYMPTOM,
            details={"count": seen, "expected": trials * chance},
        )
