"""Sorted output, and values that copy or mirror others at any distance."""

import numpy as np
from scipy import fft

from rngaudit.checks._base import Clarity, Outcome
from rngaudit.checks.laws._tails import among, log_binomial_two_sided
from rngaudit.checks.samples._base import SampleCheck
from rngaudit.distributions._sample import Sample

_MOST_VALUES = 2**22  # keeps the rounding error of a float32 transform to a few counts
_PLAINLY_SORTED = 0.9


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
        signs = np.sign((sample.uniforms[:_MOST_VALUES] - 0.5).astype(np.float32))
        size = len(signs)
        most = size * 3 // 4
        length = fft.next_fast_len(size + most, real=True)
        spectrum = fft.rfft(signs, length)
        sums = fft.irfft(spectrum * spectrum.conj(), length)[1 : most + 1]
        pairs = np.arange(size - 1, size - 1 - most, -1, dtype=np.float32)
        lag = int(np.argmax(sums * sums / pairs)) + 1
        same, trials = int(np.count_nonzero(signs[lag:] == signs[:-lag])), size - lag
        sentence = f"lie on the same side of the median {same / trials:.2%} of the time"
        fault = (
            "copy each other" if 2 * same > trials else "mirror each other, as antithetic pairs do"
        )
        return Outcome(
            summary=f"At the strongest of {most:,} lags, values {lag:,} apart {sentence}.",
            flaw=f"Values {lag:,} apart tend to {fault}: they {sentence}, where chance gives 50%.",
            statistic=2 * same / trials - 1,
            log_p=among(log_binomial_two_sided(same, trials, 0.5), most),
            clarity=Clarity.LOCATED,
            details={"lag": lag},
        )
