"""The spectral test of a known recurrence."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from rngaudit.checks._base import Clarity, Outcome, Skip, parameter
from rngaudit.checks.structure._period import TheoryCheck
from rngaudit.generators._base import BaseGenerator
from rngaudit.generators._lcg import LCG
from rngaudit.theory._harm import POOR_MERIT
from rngaudit.theory._planes import planes_sentence, spacing_text
from rngaudit.theory._spectral import LARGEST_DIMENSION
from rngaudit.theory._types import Spectrum


@dataclass(kw_only=True)
class Spectral(TheoryCheck):
    """The planes that hold an LCG's or MRG's tuples, exactly. It fails where nu**t < 2**40."""

    name = "spectral"
    meaning = (
        "Points made from consecutive values leave empty slabs between the planes, so results "
        "that depend on several values at once can be biased."
    )

    max_dimension: int = parameter(8, 2, LARGEST_DIMENSION)

    def decide(self, generator: BaseGenerator, seed: int) -> Outcome:
        if generator.order >= LARGEST_DIMENSION:
            raise Skip(
                f"An MRG of order {generator.order} has planes only in higher dimensions, and the "
                f"spectral test reaches {LARGEST_DIMENSION}."
            )
        dimensions = range(2, max(self.max_dimension, generator.order + 1) + 1)
        spectra = [generator.spectral(dimension, seed=seed) for dimension in dimensions]
        telling = spectra[generator.order - 1 :]
        worst = coarsest(telling)
        poor = any(spectrum.coarse and spectrum.merit < POOR_MERIT for spectrum in telling)
        return Outcome(
            summary=_summary(telling, worst),
            flaw=planes_sentence(asdict(worst)),
            statistic=min(spectrum.merit for spectrum in telling),
            decided="fail" if worst.coarse else "pass",
            clarity=Clarity.ROOT_CAUSE if poor else Clarity.MECHANISM,
            details=lattice_details(generator, spectra),
        )


def coarsest(spectra: Sequence[Spectrum]) -> Spectrum:
    return min(spectra, key=lambda spectrum: spectrum.nu_squared**spectrum.dimension)


def lattice_details(generator: BaseGenerator, spectra: Sequence[Spectrum]) -> dict[str, Any]:
    """``spectra`` starts at dimension 2."""
    details: dict[str, Any] = {
        "lattice": [asdict(spectrum) for spectrum in spectra],
        "worst": coarsest(spectra[generator.order - 1 :]).dimension,
    }
    if isinstance(generator, LCG):
        details["lcg"] = {"a": generator.a, "c": generator.c, "m": generator.m}
    return details


def _summary(spectra: Sequence[Spectrum], worst: Spectrum) -> str:
    size = worst.dimension * math.log2(worst.nu_squared) / 2
    return (
        f"Up to dimension {spectra[-1].dimension}, the lattice is coarsest in dimension "
        f"{worst.dimension}, with planes {spacing_text(asdict(worst))} apart (nu^{worst.dimension} "
        f"= 2^{size:.1f}); the lowest merit is {min(item.merit for item in spectra):.3g}."
    )
