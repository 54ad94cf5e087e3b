"""The time and p-values of Crush or BigCrush, beside TestU01's.

python benchmarks/crush.py [--peer COMMAND] [--saved FILE] [--battery bigcrush] [--seed N]

COMMAND runs the same battery in TestU01 on its own generator, and is timed after rngaudit.
FILE holds an earlier run of TestU01 on the high halves of PCG64(N), as tests/data/crush.json does:
its "seconds" for each line, "pvalues" and "words_read".
"""

import argparse
import json
import resource
import shlex
import subprocess
import sys
import time
from pathlib import Path

from rngaudit.engine._battery import load_battery
from rngaudit.engine._feed_in_turn import LineEnded
from rngaudit.engine._judge import DEFAULT_ALPHA
from rngaudit.engine._runner import Run, run_battery
from rngaudit.sources._open import open_source

TOLERANCE = 0.001


def run_ours(options: argparse.Namespace, peer_seconds: list[float]) -> tuple[Run, float]:
    """Lines overlap, so each is charged the time since the one before it ended."""
    ends = [time.perf_counter()]

    def show(line: LineEnded) -> None:
        ends.append(time.perf_counter())
        peer = f"  TestU01 {peer_seconds[line.ended - 1]:6.1f} s" if peer_seconds else ""
        first, took = line.findings[0], ends[-1] - ends[-2]
        left = f"{line.seconds_left:5.0f} s left"
        print(f"{line.ended:3} {first.check:40} {took:6.1f} s{peer}  {left}", flush=True)

    with open_source("pcg64", seed=options.seed) as stream:
        battery = load_battery(options.battery)
        run = run_battery(stream, battery, alpha=DEFAULT_ALPHA, jobs=options.jobs, on_line=show)
    return run, time.perf_counter() - ends[0]


def agrees(run: Run, saved: dict) -> bool:
    errors = []
    for item, (name, pvalue) in zip(run.judged, saved["pvalues"], strict=True):
        ours = item.finding.pvalue
        errors.append(1.0 if ours is None else abs(ours - pvalue))
        if errors[-1] > TOLERANCE:
            print(f"{name}: TestU01 gives {pvalue}, and rngaudit {ours}")
    print(f"{len(errors)} p-values differ by at most {max(errors):.2g}")
    print(f"TestU01 read {saved['words_read']:,} words")
    return max(errors) <= TOLERANCE and run.words == saved["words_read"]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--peer", metavar="COMMAND")
    parser.add_argument("--saved", metavar="FILE", type=Path)
    parser.add_argument("--battery", default="crush")
    parser.add_argument("--seed", metavar="N", type=int, default=2024)
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    saved = json.loads(options.saved.read_text()) if options.saved else {}

    run, seconds = run_ours(options, saved.get("seconds", []))
    usage = resource.getrusage(resource.RUSAGE_SELF)
    peak = usage.ru_maxrss / (2**30 if sys.platform == "darwin" else 2**20)
    print(f"rngaudit: {seconds:.1f} s, {usage.ru_utime + usage.ru_stime:.1f} s of CPU, ", end="")
    print(f"{peak:.2f} GiB, {run.words:,} words, {len(run.judged)} findings")
    for item in run.judged:
        if item.finding.status != "pass":
            print(f"{item.finding.check}: {item.finding.status}. {item.finding.summary}")
    sound = not saved or agrees(run, saved)
    if saved:
        total = sum(saved["seconds"])
        print(f"TestU01, saved: {total:.0f} s, or {total / seconds:.1f} times as long")
    if options.peer:
        began = time.perf_counter()
        subprocess.run(shlex.split(options.peer), check=True, capture_output=True)
        total = time.perf_counter() - began
        print(f"TestU01: {total:.0f} s, or {total / seconds:.1f} times as long")
    sys.exit(0 if sound else 1)


if __name__ == "__main__":
    main()
