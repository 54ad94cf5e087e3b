"""How often each check of sampler validation rejects a sound sampler, against its nominal rate.

python benchmarks/calibrate_samplers.py [--replicates N] [--seconds S] [--sizes N ...] [--jobs N]

Each replicate is one look, without the retest. Exits with 1 if some check rejects too often.
"""

import argparse
import math
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field

import numpy as np
from scipy import stats

from rngaudit.distributions._reference_law import Reference
from rngaudit.validation._check_sample import Options, add_generator_checks, run_sampler_checks
from rngaudit.validation._drawing import FEWEST_DRAWS, drawer_for
from rngaudit.validation._settings import DEFAULT_SIZE
from rngaudit.validation._target_kinds import resolve_target

LEVELS = (1e-2, 1e-3, 1e-4)
SMALL = 10_000
GENERATOR_CHECKS_EVERY = 10  # at small sizes they cost most, and calibrate.py covers them too
TOO_OFTEN = 1e-4  # the chance, over a whole table, of marking a check that keeps its rates


def normal(rng, size):
    return rng.standard_normal(size)


# A target of None means the sampler itself, as a reference.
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
    "two-sample": [(normal, None), (lambda rng, size: rng.poisson(30, size), None)],
}


@dataclass
class Tally:
    runs: Counter = field(default_factory=Counter)  # by check
    rejections: Counter = field(default_factory=Counter)  # by check and level
    replicates: int = 0


@np.errstate(all="ignore")
def calibrate(kind: str, size: int, replicates: int, seconds: float, seed: int) -> Tally:
    cases = [(drawer_for(draw), law and resolve_target(law)) for draw, law in CASES[kind]]
    rng, noise = np.random.default_rng([seed, size, list(CASES).index(kind)]).spawn(2)
    tally, deadline = Tally(), time.monotonic() + seconds
    while tally.replicates < replicates and time.monotonic() < deadline:
        drawer, target = cases[tally.replicates % len(cases)]
        target = target or Reference("", drawer.draw(rng, 4 * size).values)
        found = run_sampler_checks(drawer.draw(rng, size), target, Options(1e-6, noise))
        if size > SMALL or tally.replicates // len(cases) % GENERATOR_CHECKS_EVERY == 0:
            add_generator_checks(found)
        for item in found.judged:
            if (evidence := item.finding.log10_evidence) is not None:
                check = item.finding.check
                tally.runs[check] += 1
                tally.rejections.update((check, p) for p in LEVELS if evidence <= math.log10(p))
        tally.replicates += 1
    return tally


def print_table(size: int, tallies: dict[str, Tally]) -> bool:
    """Returns whether any count is too high."""
    checks = list(dict.fromkeys(check for tally in tallies.values() for check in tally.runs))
    limit = TOO_OFTEN / (len(checks) * len(tallies) * len(LEVELS))
    print(f"\n{size:,} draws. Rejections at 1e-2 / 1e-3 / 1e-4; too many are in bold.\n")
    print(f"| check | {' | '.join(tallies)} |\n|{' --- |' * (len(tallies) + 1)}")
    print(f"| *replicates* | {' | '.join(f'{t.replicates:,}' for t in tallies.values())} |")
    nominal = [" / ".join(f"{t.replicates * p:.4g}" for p in LEVELS) for t in tallies.values()]
    print(f"| *nominal* | {' | '.join(nominal)} |")
    rows = [[cell(tally, check, limit) for tally in tallies.values()] for check in checks]
    for check, row in zip(checks, rows, strict=True):
        print(f"| {check} | {' | '.join(row)} |")
    return any("**" in text for row in rows for text in row)


def cell(tally: Tally, check: str, limit: float) -> str:
    runs = tally.runs[check]
    counts = {level: tally.rejections[check, level] for level in LEVELS}
    text = " / ".join(
        f"**{count}**" if stats.binom.sf(count - 1, runs, level) < limit else str(count)
        for level, count in counts.items()
    )
    return "" if not runs else text if runs == tally.replicates else f"{text} of {runs:,}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--replicates", type=int, default=100_000, help="for each kind and size")
    parser.add_argument("--seconds", type=float, default=3600, help="for the whole run, at most")
    parser.add_argument("--sizes", type=int, nargs="+", default=[FEWEST_DRAWS, 2000, DEFAULT_SIZE])
    parser.add_argument("--kinds", nargs="+", choices=list(CASES), default=list(CASES))
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    rounds = math.ceil(len(options.sizes) * len(options.kinds) / options.jobs)
    limits = (options.replicates, options.seconds / rounds, options.seed)
    with ProcessPoolExecutor(options.jobs) as pool:
        work = {
            size: {kind: pool.submit(calibrate, kind, size, *limits) for kind in options.kinds}
            for size in options.sizes
        }
        marked = [
            print_table(size, {kind: future.result() for kind, future in futures.items()})
            for size, futures in work.items()
        ]
    return int(any(marked))


if __name__ == "__main__":
    raise SystemExit(main())
