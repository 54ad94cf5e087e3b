"""How often each check of sampler validation rejects a sound sampler, against its nominal rate.

python benchmarks/calibrate_samplers.py [KIND ...] [--sizes N ...] [--seconds S] [--csv FILE]

Each replicate is one look, without the retest. Exits with 1 if some check rejects too often.
"""

import argparse
import time
from collections import defaultdict
from pathlib import Path

import numpy as np
from scipy import stats
from tally import Tally

from rngaudit import targets
from rngaudit.distributions._float_formats import BFLOAT16
from rngaudit.distributions._reference_law import Reference
from rngaudit.distributions._rounding import Stated
from rngaudit.validation._check_sample import Options
from rngaudit.validation._drawing import FEWEST_DRAWS, drawer_for
from rngaudit.validation._looks import examine
from rngaudit.validation._target_kinds import resolve_target
from rngaudit.validation.vectors._reference import VectorReference

WIDTH = 6
LINKED = stats.multivariate_t(shape=0.5 * np.eye(WIDTH) + 0.5, df=3)
COUNTS = stats.multinomial(10, np.arange(1, WIDTH + 1) / 21)
DECK, HAND = targets.permutations(6), targets.subsets(30, 4)


def normal(rng, size):
    return rng.standard_normal(size)


def grid(rng, size, bits):
    return rng.integers(0, 2**bits, size) / 2**bits


def rounded_twice(rng, size):
    return BFLOAT16.nearest(1 + BFLOAT16.nearest(0.7 * BFLOAT16.nearest(normal(rng, size))))


# Each is a sampler, its target and any options. None means the sampler itself, as a reference.
CASES = {
    "continuous": [
        (normal, stats.norm()),
        (lambda rng, size: rng.gamma(0.01, size=size), stats.gamma(0.01)),
    ],
    "discrete": [
        (lambda rng, size: rng.binomial(44, 0.64, size), stats.binom(44, 0.64)),
        (lambda rng, size: rng.random(size) < 0.1, stats.bernoulli(0.1)),
        (lambda rng, size: rng.integers(0, 1000, size), stats.randint(0, 1000)),
        (lambda rng, size: rng.geometric(1e-6, size), stats.geom(1e-6)),
    ],
    "float32": [
        (lambda rng, size: rng.standard_normal(size, dtype=np.float32), stats.norm()),
        (lambda rng, size: rng.normal(1000, 0.01, size).astype(np.float32), stats.norm(1000, 0.01)),
    ],
    "coarse": [
        (rounded_twice, stats.norm(1, 0.7), {"stated": Stated(made_in=BFLOAT16)}),
        (lambda rng, size: -np.log1p(-grid(rng, size, 8)), stats.expon(), {"bits": 8}),
        (lambda rng, size: grid(rng, size, 14).astype("f4"), stats.uniform(), {"bits": 14}),
    ],
    "two-sample": [(normal, None), (lambda rng, size: rng.poisson(30, size), None)],
    "vectors": [
        (lambda rng, size: rng.gamma(2, size=(size, WIDTH)), stats.gamma(2)),
        (lambda rng, size: rng.random((size, WIDTH)) < 0.05, [0.95, 0.05]),
        (COUNTS, COUNTS),
        (LINKED, LINKED),
        (LINKED, None),
    ],
    "rows": [(DECK.draw, DECK), (lambda rng, size: rng.random((size, 30)).argsort()[:, :4], HAND)],
}


def calibrate(kind: str, size: int, seconds: float, seed: int, tally: Tally) -> None:
    """Counts one p-value for each replicate and view, under the check's plain name."""
    cases = [
        (drawer_for(draw), law and resolve_target(law), dict(*options))
        for draw, law, *options in CASES[kind]
    ]
    rng, noise = np.random.default_rng([seed, size, list(CASES).index(kind)]).spawn(2)
    log_ps, deadline = defaultdict(list), time.process_time() + seconds
    while time.process_time() < deadline:
        for drawer, target, options in cases:
            if target is None:
                theirs = drawer.draw(rng, 4 * size)
                scalar = theirs.values.ndim == 1
                target = Reference("", theirs.values) if scalar else VectorReference("", theirs)
            found = examine(drawer.draw(rng, size), target, Options(1e-6, noise, **options))
            for item in found.judged:
                if item.outcome.log_p is not None:
                    log_ps[item.finding.family].append(item.outcome.log_p)
    for check, values in log_ps.items():
        tally.add(check, f"{kind}, {size} draws", np.array(values))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("kinds", nargs="*", metavar="KIND", help=", ".join(CASES))
    parser.add_argument("--sizes", type=int, nargs="+", default=[FEWEST_DRAWS, 2000, 100_000])
    parser.add_argument("--seconds", type=float, default=60, help="of CPU, for a kind and a size")
    parser.add_argument("--csv", type=Path, help="counts to add to; give a new --seed each time")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    tally = Tally(options.csv)
    for kind in options.kinds or CASES:
        for size in options.sizes:
            calibrate(kind, size, options.seconds, options.seed, tally)
            tally.save()
    return int(not tally.show())


if __name__ == "__main__":
    raise SystemExit(main())
