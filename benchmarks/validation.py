"""The cost of validation: of normal draws against kstest, and of slow targets against drawing.

python benchmarks/validation.py [--repeats N]
"""

import argparse
import statistics
import time
from collections.abc import Callable

import numpy as np
from scipy import stats

import rngaudit

SIZE = 1_000_000
MOST_TIMES_KSTEST = 2.5
MOST_TIMES_DRAWING, SPARE_SECONDS = 5, 2.0

HALF = 10**9 - 1  # the most that numpy takes
SLOW_TARGETS = {
    "multinomial of 100 categories": (
        lambda rng, size: rng.multinomial(1000, [0.01] * 100, size),
        stats.multinomial(1000, [0.01] * 100),
    ),
    "hypergeometric of 2e9, 1,000 taken": (
        lambda rng, size: rng.hypergeometric(HALF, HALF, 1000, size),
        stats.hypergeom(2 * HALF, HALF, 1000),
    ),
    "hypergeometric of 2e9, half taken": (
        lambda rng, size: rng.hypergeometric(HALF, HALF, HALF, size),
        stats.hypergeom(2 * HALF, HALF, HALF),
    ),
    "binom(1e12, 0.3)": (
        lambda rng, size: rng.binomial(10**12, 0.3, size),
        stats.binom(10**12, 0.3),
    ),
}


def normal(rng: np.random.Generator, size: int) -> np.ndarray:
    return rng.standard_normal(size)


def seconds(work: Callable[..., object], *args: object, **keywords: object) -> float:
    """Processor time, which other work on the machine disturbs least."""
    start = time.process_time()
    work(*args, **keywords)
    return time.process_time() - start


def one_round(seed: int) -> dict[str, float]:
    values, target = normal(np.random.default_rng(seed), SIZE), stats.norm()
    return {
        "scipy.stats.kstest": seconds(stats.kstest, values, "norm"),
        "validate(array)": seconds(rngaudit.validate, values, target, seed=seed),
        "validate(draw)": seconds(rngaudit.validate, normal, target, seed=seed),
    }


def against_kstest(repeats: int) -> bool:
    one_round(0)  # pays for imports
    rounds = [one_round(seed) for seed in range(1, repeats + 1)]
    medians = {name: statistics.median(times[name] for times in rounds) for name in rounds[0]}
    peer = medians["scipy.stats.kstest"]
    print("| work | median seconds | times kstest |\n| --- | --- | --- |")
    for name, median in medians.items():
        print(f"| `{name}` | {median:.3f} | {median / peer:.1f} |")
    return max(medians.values()) <= MOST_TIMES_KSTEST * peer


def against_drawing() -> bool:
    print("\n| a million draws of | drawing | validating, with the drawing | allowed |")
    print("| --- | --- | --- | --- |")
    within = True
    for name, (draw, target) in SLOW_TARGETS.items():
        drawing = seconds(draw, np.random.default_rng(1), SIZE)
        validating = seconds(rngaudit.validate, draw, target, size=SIZE)
        allowed = MOST_TIMES_DRAWING * drawing + SPARE_SECONDS
        print(f"| {name} | {drawing:.2f} s | {validating:.2f} s | {allowed:.2f} s |", flush=True)
        within &= validating <= allowed
    return within


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeats", type=int, default=15)
    within = [against_kstest(parser.parse_args().repeats), against_drawing()]
    return int(not all(within))


if __name__ == "__main__":
    raise SystemExit(main())
