"""Sorted output, and values that copy or mirror others at any distance."""

import numpy as np
from scipy import fft

from rngaudit.checks._base import Clarity, Outcome
from rngaudit.checks.laws._tails import among, log_binomial_two_sided
from rngaudit.checks.samples._base import SampleCheck
from rngaudit.checks.samples._pictures import pictured
from rngaudit.distributions._rounding import Values
from rngaudit.distributions._sample import Sample
from rngaudit.results._close_up import pairs_apart

_MOST_VALUES = 2**22  # keeps the rounding error of a float32 transform to a few counts
_PLAINLY_SORTED = 0.9
_PADDED = 2**17  # up to this size, padding keeps every lag apart
_PEAKS = 3


def _likely_lags(signs: Values, most: int) -> list[int]:
    """The peaks of the circular correlation, each of which mixes a lag with its complement."""
    length = fft.next_fast_len(len(signs) if len(signs) > _PADDED else 2 * len(signs), real=True)
    spectrum = fft.rfft(signs.astype(np.float32), length)
    spectrum *= spectrum.conj()
    sums = np.abs(fft.irfft(spectrum, length)[1 : min(length // 2, most) + 1])
    if len(signs) <= _PADDED:
        sums /= np.sqrt(len(signs) - 1 - np.arange(len(sums)))
    lags = []
    for _ in range(_PEAKS):
        peak = int(sums.argmax())
        lags += [peak + 1, length - peak - 1]
        sums[peak] = 0
    return [lag for lag in lags if lag <= most]


def _agreement(signs: Values, lag: int) -> float:
    pairs = len(signs) - lag
    return abs(2 * int(np.count_nonzero(signs[lag:] == signs[:-lag])) - pairs) / pairs**0.5


class Order(SampleCheck):
    name = "order"
    meaning = "Any part of the output is a biased sample."

    def examine(self, sample: Sample) -> Outcome:
        """In pairs that do not overlap, a rise and a fall are equally likely."""
        first, second = sample.values[:-1:2], sample.values[1::2]
        rises, falls = int(np.count_nonzero(first < second)), int(np.count_nonzero(first > second))
        share = rises / (rises + falls) if rises + falls else 0.5
        sentence = f"of pairs of neighbours, {rises:,} rise and {falls:,} fall"
        plainly = max(share, 1 - share) > _PLAINLY_SORTED
        return Outcome(
            summary=f"{sentence.capitalize()}.",
            flaw=f"Values come {'' if plainly else 'partly '}sorted: {sentence}.",
            statistic=share,
            log_p=log_binomial_two_sided(rises, rises + falls, 0.5) if rises + falls else 0.0,
            clarity=Clarity.ROOT_CAUSE if plainly else Clarity.LOCATED,
        )


class LongLags(SampleCheck):
    name = "long-lags"
    meaning = "The sample holds fewer independent values than it seems to."

    def examine(self, sample: Sample) -> Outcome:
        """At each lag, the number of pairs on the same side of the median is binomial."""
        signs = (sample.uniforms[:_MOST_VALUES] > 0.5).view(np.int8) * np.int8(2) - np.int8(1)
        size = len(signs)
        most = size * 3 // 4
        lag = max(_likely_lags(signs, most), key=lambda lag: _agreement(signs, lag))
        same, trials = int(np.count_nonzero(signs[lag:] == signs[:-lag])), size - lag
        sentence = f"lie on the same side of the median {same / trials:.2%} of the time"
        fault = (
            "copy each other" if 2 * same > trials else "mirror each other, as antithetic pairs do"
        )
        outcome = Outcome(
            summary=f"At the strongest of {most:,} lags, values {lag:,} apart {sentence}.",
            flaw=f"Values {lag:,} apart tend to {fault}: they {sentence}, where chance gives 50%.",
            statistic=2 * same / trials - 1,
            log_p=among(log_binomial_two_sided(same, trials, 0.5), most),
            clarity=Clarity.LOCATED,
            details={"lag": lag},
        )
        return pictured(outcome, lambda: pairs_apart(sample.uniforms, lag))
