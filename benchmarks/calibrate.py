"""How often each check rejects sound generators, against how often it should.

    python benchmarks/calibrate.py small --replicates 100000
    python benchmarks/calibrate.py streams --replicates 100000
    python benchmarks/calibrate.py batteries --seconds 3600

Every run draws fresh seeds from the system. With --tally, counts add up across runs:
calibration.csv is that file for the figures in docs/calibration.md.
"""

import argparse
import itertools
import math
import sys
import time
from collections import defaultdict
from pathlib import Path

import numpy as np
from tally import Tally

import rngaudit
from rngaudit.campaigns._units import CROSS_CHECKS
from rngaudit.checks._registry import check_class
from rngaudit.checks.streams._base import StreamsCheck

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
import harness
from campaigns.parallel import siblings_of

BATCH = 2000
STREAM_WORDS = 512
GENERATORS = ("pcg64", "sfc64", "philox", "pcg64dxsm")


def small_sizes(
    tally: Tally, families: list[str], replicates: int, multiples: list[int], seconds: float
) -> None:
    rng = np.random.default_rng()
    for multiple, family in itertools.product(multiples, families):
        words = multiple * harness.smallest_input(family)
        row, batch = (family, f"{words:,} words"), 30
        deadline = time.process_time() + seconds / len(multiples) / len(families)
        while (missing := replicates - tally.rows[row][0]) > 0 and time.process_time() < deadline:
            tally.add(*row, harness.null_log_ps(family, words, min(batch, missing), rng))
            batch = min(batch + 30, BATCH)
        tally.save()


def between_streams(tally: Tally, names: list[str], replicates: int) -> None:
    rng = np.random.default_rng()
    for name in names:
        row = name, f"4 streams of {STREAM_WORDS} words"
        while (missing := replicates - tally.rows[row][0]) > 0:
            batch = harness.sound((min(BATCH, missing), 4, STREAM_WORDS), rng)
            check = check_class(name, StreamsCheck)()
            found = [check.examine(siblings_of(rows, 2**32))[0] for rows in batch]
            tally.add(*row, np.array([outcome.log_p for outcome in found]))
            tally.save()


def battery_sizes(tally: Tally, batteries: list[str], seconds: float) -> None:
    rng = np.random.default_rng()
    spent = dict.fromkeys(batteries, 0.0)
    while sum(spent.values()) < seconds:
        battery, began = min(spent, key=spent.get), time.process_time()
        generator, seed = str(rng.choice(GENERATORS)), int(rng.integers(2**62))
        result = rngaudit.audit(generator, battery=battery, seed=seed, jobs=1)
        if result.verdict != "pass":
            print(f"False alarm: {result.provenance['command']}: {result.reason}")
        families = defaultdict(list)
        for finding in result.findings:
            if finding.log10_evidence is not None:
                families[finding.family].append(finding.log10_evidence * math.log(10))
        for family, log_ps in families.items():
            tally.add(family, battery, np.array([log_ps]))
        tally.save()
        spent[battery] += time.process_time() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("sizes", choices=["small", "streams", "batteries"])
    parser.add_argument("names", nargs="*", help="checks or batteries; by default all")
    parser.add_argument("--replicates", type=int, default=100_000)
    parser.add_argument("--times", type=int, nargs="+", default=[1, 8], help="the smallest input")
    parser.add_argument("--seconds", type=float, default=3600, help="of processor time")
    parser.add_argument("--tally", type=Path, help="a CSV file that keeps the counts")
    options = parser.parse_args()
    tally = Tally(options.tally)
    if options.sizes == "small":
        small_sizes(
            tally,
            options.names or list(harness.cases()),
            options.replicates,
            options.times,
            options.seconds,
        )
    elif options.sizes == "streams":
        between_streams(tally, options.names or list(CROSS_CHECKS), options.replicates)
    else:
        battery_sizes(tally, options.names or ["standard", "smallcrush"], options.seconds)
    sys.exit(0 if tally.show() else 1)


if __name__ == "__main__":
    main()
