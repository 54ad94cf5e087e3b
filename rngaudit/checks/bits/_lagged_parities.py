"""Three-term relations at long lags that show only as a bias, under a counter or other noise."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from rngaudit.checks._base import ENDLESS, Outcome, Work, parameter
from rngaudit.checks._causes import LOG_WORTH_A_FIGURE
from rngaudit.checks._search import Latest, SearchCheck
from rngaudit.checks.bits._parity_search import SHORTLIST, Columns, least_even, zeros_and_ones
from rngaudit.checks.laws._tails import among
from rngaudit.core._block import Block, Origin
from rngaudit.core._stream import Bytes, Words

_SCREENED = 2**13
_CONFIRMED = 2**15
_LONGEST_LAG = 2**14
_PAIRS_OF_STEPS = 4  # a counter's step leaves some pairs biased and others not


def _signals(words: Words, bits: int) -> Iterator[tuple[str, Bytes]]:
    """Named sequences of bits. The top two bits give the signs of a value's sine and cosine."""

    def parity(values: Words, mask: int) -> Bytes:
        return np.bitwise_count(values & mask) & 1

    yield f"bit {bits - 1} of x[n]", parity(words[:-1], 1 << bits - 1)
    if bits > 1:
        yield "bit 0 of x[n]", parity(words[:-1], 1)
        yield (
            f"the xor of bits {bits - 1} and {bits - 2} of x[n]",
            parity(words[:-1], 3 << bits - 2),
        )
    steps = words[:-1] ^ words[1:]
    for low in range(bits - 2, -1, -1)[:_PAIRS_OF_STEPS]:
        yield f"the xor of bits {low + 1} and {low} of x[n] and x[n+1]", parity(steps, 3 << low)


def _shifted(signal: Bytes, lags: int, screened: int, confirmed: int) -> Columns:
    """Column j is the signal from j on, less the cases that would tie the two parts together."""
    columns = np.empty((lags + 1, (screened + confirmed) // 8), np.uint8)
    parts = np.split(columns, [screened // 8], axis=1)
    for part, begin in zip(parts, (0, screened + lags), strict=True):
        for shift in range(min(8, lags + 1)):
            starts = sliding_window_view(np.packbits(signal[begin + shift :]), part.shape[1])
            part[shift::8] = starts[: len(part[shift::8])]
    return columns.view(np.uint64)


@dataclass(kw_only=True)
class LaggedParities(SearchCheck):
    """Whether a bit leans towards the xor of the same bit in two of the ``lags`` words before."""

    name = "lagged-parities"
    group = "bits"
    work = Work.KERNELS
    meaning = (
        "Three outputs at fixed lags depend on each other, which is known to bias random walks "
        "and cluster algorithms."
    )

    n: int = parameter(2**16, 512, ENDLESS)
    lags: int = parameter(1024, 2, _LONGEST_LAG)

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._latest = Latest(_SCREENED + _CONFIRMED + 2 * _LONGEST_LAG + 1)

    @property
    def needed(self) -> int:
        return 512

    def absorb(self, block: Block) -> None:
        self._latest.add(block)

    def search(self) -> Outcome:
        words = self._latest.block.words
        lags = min(self.grown(self.lags, _LONGEST_LAG), len(words) // 4)
        cases = (len(words) - 1 - 2 * lags) // 64 * 64
        screened = min(_SCREENED, cases // 128 * 64)
        confirmed = min(_CONFIRMED, cases - screened)
        findings = []
        for name, signal in _signals(words, self.origin.bits):
            columns = _shifted(signal, lags, screened, confirmed)
            findings.append((least_even(columns, screened // 64, 1, 3), name))
        parity, name = min(findings, key=lambda found: found[0].log_p)
        _, middle, last = parity.members
        relation = f"b[n] xor b[n-{last - middle}] xor b[n-{last}]"
        log_p = among(parity.log_p, SHORTLIST * len(findings))
        outcome = Outcome(
            summary=f"The least even xor of three bits within {lags:,} lags {parity.share}.",
            flaw=f"Where b[n] is {name}, {relation} {parity.share}.",
            statistic=parity.ones / parity.cases,
            log_p=log_p,
        )
        if log_p < LOG_WORTH_A_FIGURE:
            outcome.details = {"lags": [last - middle, last]}
            outcome.figures = [zeros_and_ones(relation, parity.ones, parity.cases)]
        return outcome
