"""The cost of validating a million normal draws, as a ratio to scipy.stats.kstest on them.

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
MOST_TIMES_KSTEST = 5


def draw(rng: np.random.Generator, size: int) -> np.ndarray:
    return rng.standard_normal(size)


def seconds(work: Callable[[], object]) -> float:
    """Processor time, which other work on the machine disturbs least."""
    start = time.process_time()
    work()
    return time.process_time() - start


def one_round(seed: int) -> dict[str, float]:
    values, target = draw(np.random.default_rng(seed), SIZE), stats.norm()
    return {
        "scipy.stats.kstest": seconds(lambda: stats.kstest(values, "norm")),
        "validate(array)": seconds(lambda: rngaudit.validate(values, target, seed=seed)),
        "validate(draw)": seconds(lambda: rngaudit.validate(draw, target, seed=seed)),
    }


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeats", type=int, default=15)
    repeats = parser.parse_args().repeats
    one_round(0)  # pays for imports
    rounds = [one_round(seed) for seed in range(1, repeats + 1)]
    medians = {name: statistics.median(times[name] for times in rounds) for name in rounds[0]}
    peer = medians["scipy.stats.kstest"]
    print("| work | median seconds | times kstest |\n| --- | --- | --- |")
    for name, median in medians.items():
        print(f"| `{name}` | {median:.3f} | {median / peer:.1f} |")
    return int(max(medians.values()) > MOST_TIMES_KSTEST * peer)


if __name__ == "__main__":
    raise SystemExit(main())
