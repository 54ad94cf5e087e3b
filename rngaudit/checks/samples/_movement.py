"""Whether the chains of a Markov kernel go anywhere."""

import numpy as np

from rngaudit.checks._base import Clarity, Outcome
from rngaudit.checks.samples._base import SampleCheck


class Movement(SampleCheck):
    name = "movement"
    meaning = "A kernel that stands still keeps every distribution, and samples none."

    def of_chains(self, moves: int, chains: int, steps: int) -> Outcome:
        """An exact argument: a kernel that never moves is no sampler."""
        return Outcome(
            summary=f"{moves / (chains * steps):.1%} of all steps moved the state.",
            flaw=f"The kernel never moves: all {chains:,} chains stayed where they started, "
            f"through each of {steps:,} steps.",
            statistic=moves / (chains * steps),
            log_p=0.0 if moves else -np.inf,
            clarity=Clarity.ROOT_CAUSE,
        )
