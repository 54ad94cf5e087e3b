"""Exclusive-or relations among streams: elimination proposes, fresh steps confirm."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rngaudit.checks._base import Clarity, Outcome
from rngaudit.checks.laws._tails import log_binomial_at_least
from rngaudit.checks.streams._base import StreamsCheck
from rngaudit.checks.streams._siblings import Siblings, stream_name
from rngaudit.checks.streams._sums import FEWEST_STEPS, TRAINING, groups
from rngaudit.core._stream import Words
from rngaudit.results import _figures

_STEPS_DRAWN = 48
_SETTLED = TRAINING // 4  # earlier steps may still show the seeding


@dataclass(frozen=True)
class _Relation:
    """The xor of these streams is ``constant`` in the bits of ``mask``."""

    streams: tuple[int, ...]
    mask: int
    constant: int

    def equation(self) -> str:
        *others, last = map(stream_name, self.streams)
        return f"{last} = {' xor '.join(others + ['a constant'] * bool(self.constant))}"


@dataclass(kw_only=True)
class Xor(StreamsCheck):
    """Whether the xor of some streams' simultaneous values is constant, in all bits or in some.

    One relation is chosen on the first steps, and its hits on the later ones are binomial.
    """

    name = "stream-xor"
    meaning = (
        "Some streams determine the bits of another one, as when a shift-register generator is "
        "seeded without mixing. Results that combine the streams are wrong."
    )

    n: int = 2048

    def examine(self, siblings: Siblings) -> tuple[Outcome, int]:
        blocks = siblings.blocks(self.n, FEWEST_STEPS)
        words, bits = np.array([block.words for block in blocks]), blocks[0].origin.bits
        training = words[:, _SETTLED:TRAINING]
        subsets = {
            subset
            for group in groups(len(words))
            for bit in range(bits)
            for subset in _dependent_subsets(training[group] >> bit & 1, group)
        }
        if not subsets:
            summary = "No bit of any stream is the xor of that bit in other streams."
            return Outcome(summary=summary, log_p=0.0), len(blocks[0])
        relation = min(
            (_fitted(subset, training, bits) for subset in subsets),
            key=lambda found: (-found.mask.bit_count(), len(found.streams), found.streams[::-1]),
        )
        return _confirm(relation, words[:, TRAINING:], bits), len(blocks[0])


def _dependent_subsets(plane: Words, group: range) -> Iterator[tuple[int, ...]]:
    """Sets of streams in which one bit adds up to a constant, by Gaussian elimination."""
    changes = np.packbits((plane ^ plane[:, :1]).astype(np.uint8), axis=1)
    pivots: dict[int, tuple[int, int]] = {}
    for place, row in enumerate(changes):
        vector, members = int.from_bytes(row.tobytes()), 1 << place
        while vector.bit_length() in pivots:
            pivot, its_members = pivots[vector.bit_length()]
            vector, members = vector ^ pivot, members ^ its_members
        if vector:
            pivots[vector.bit_length()] = vector, members
        elif members.bit_count() > 1:  # a constant bit is a flaw of one stream alone
            yield tuple(index for at, index in enumerate(group) if members >> at & 1)


def _fitted(streams: tuple[int, ...], training: Words, bits: int) -> _Relation:
    combined = np.bitwise_xor.reduce(training[list(streams)])
    mask = ~int(np.bitwise_or.reduce(combined ^ combined[0])) & 2**bits - 1
    return _Relation(streams, mask, int(combined[0]) & mask)


def _confirm(relation: _Relation, fresh: Words, bits: int) -> Outcome:
    combined = np.bitwise_xor.reduce(fresh[list(relation.streams)])
    hits = int(np.count_nonzero(combined & relation.mask == relation.constant))
    width, equation = relation.mask.bit_count(), relation.equation()
    order = np.arange(bits, dtype=combined.dtype)[::-1]
    drawn = combined[:_STEPS_DRAWN, None] >> order & 1
    title = f"The xor of {', '.join(map(stream_name, relation.streams))}, which should be noise"
    tally = f"{hits:,} of {len(combined):,} fresh steps"
    return Outcome(
        summary=f"The likeliest xor relation, {equation}, holds in {tally}.",
        flaw=f"The streams obey {equation}{_where(relation.mask, bits)}, in {tally}.",
        statistic=hits,
        log_p=log_binomial_at_least(hits, len(combined), 2.0**-width),
        clarity=Clarity.MECHANISM if 2 * width > bits else Clarity.LOCATED,
        details={
            "relation": equation,
            "streams": [index + 1 for index in relation.streams],
            "bits": [bit for bit in range(bits) if relation.mask >> bit & 1],
        },
        figures=[_figures.bit_image(title, ("bit", "step"), drawn, columns=list(order))],
    )


def _where(mask: int, bits: int) -> str:
    width, highest = mask.bit_count(), mask.bit_length() - 1
    lowest = (mask & -mask).bit_length() - 1
    if width == bits:
        return ""
    if width == 1:
        return f" in bit {lowest}"
    return f" in bits {lowest} to {highest}" if highest - lowest < width else f" in {width} bits"
