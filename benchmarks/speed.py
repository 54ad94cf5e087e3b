"""Whole-process times against TestU01 and PractRand, on the same 4 GiB in the page cache.

python benchmarks/speed.py --smallcrush PROGRAM --practrand RNG_test [--long]
"""

import argparse
import statistics
import sys
import tempfile
from pathlib import Path

import numpy as np
from peers import GIB, RNGAUDIT, Measurement, add_peer_options, audit, measure, practrand


def write_words(path: Path, size: int) -> None:
    bits = np.random.SFC64(2024)
    with open(path, "wb") as file:
        for _ in range(size >> 23):
            bits.random_raw(2**20).tofile(file)


def processor_ticks() -> np.ndarray:
    """Linux's count of all ticks, and of those that a virtual machine's host gave to others."""
    stat = Path("/proc/stat")
    ticks = np.array(stat.read_text().split()[1:9] if stat.exists() else [0], np.int64)
    return np.array([ticks.sum(), ticks[-1]])


def medians(jobs: dict[str, tuple[list[str], Path | None]], rounds: int) -> dict[str, Measurement]:
    """The commands take turns, so that they share any drift. The first round only warms up."""
    runs: dict[str, list[Measurement]] = {name: [] for name in jobs}
    for _ in range(rounds + 1):
        for name, (command, stdin) in jobs.items():
            runs[name].append(measure(command, stdin))
    return {
        name: Measurement(
            statistics.median(run.seconds for run in found[1:]),
            max(run.mebibytes for run in found[1:]),
            "",
        )
        for name, found in runs.items()
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    add_peer_options(parser)
    parser.add_argument("--long", action="store_true", help="also run deep on a file of 10 GiB")
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        words, long = Path(folder, "words"), Path(folder, "long")
        write_words(words, 4 * GIB)
        jobs = {name: (audit(name), words) for name in ("standard", "smallcrush", "deep")}
        jobs["--help"] = ([*RNGAUDIT, "--help"], None)
        jobs["import numpy"] = ([sys.executable, "-c", "import numpy"], None)
        if options.smallcrush:
            jobs["TestU01 SmallCrush"] = ([options.smallcrush], words)
        if options.practrand:
            jobs["PractRand"] = (practrand(options.practrand), words)
        if options.long:
            write_words(long, 10 * GIB)
            jobs["deep, 10 GiB"] = (audit("deep"), long)
        before = processor_ticks()
        found = medians(jobs, options.rounds)
        ticks, stolen = processor_ticks() - before
        for name in ("standard", "smallcrush", "deep"):
            found[f"{name}, cold"] = measure(audit(name), words, NUMBA_CACHE_DIR=f"{folder}/{name}")
    against = {
        "standard": "TestU01 SmallCrush",
        "smallcrush": "TestU01 SmallCrush",
        "deep": "PractRand",
        "deep, 10 GiB": "deep",
        "--help": "import numpy",
    }
    print("| run | seconds | peak MiB | ratio |\n| --- | --- | --- | --- |")
    for name, run in found.items():
        ratio = ""
        if against.get(name) in found:
            times = found[against[name]].seconds / run.seconds
            ratio = f"{times:.1f} times faster" if times > 1 else f"{1 / times:.1f} times as long"
            ratio += f" {'than' if times > 1 else 'as'} {against[name]}"
        print(f"| {name} | {run.seconds:.2f} | {run.mebibytes:.0f} | {ratio} |")
    if stolen:
        print(f"\nOther users of the host took {stolen / ticks:.0%} of the processors' time.")


if __name__ == "__main__":
    main()
