"""Which specimens rngaudit, TestU01's SmallCrush and PractRand catch in the same 1 GiB.

python benchmarks/power.py --smallcrush PROGRAM --practrand RNG_test [SPECIMEN ...]
"""

import argparse
import itertools
import json
import math
import re
import sys
import tempfile
from pathlib import Path

from peers import GIB, add_peer_options, audit, measure, practrand

import rngaudit

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
import specimens

MISSED = "pass"
CLEAR_FAILURE = 1e-10  # the bar that TestU01's authors use


def size_text(size: int) -> str:
    return f"2^{math.log2(size):.0f} B"


def own_verdict(battery: str, words: Path) -> str:
    saved = words.with_suffix(".json")
    measure(audit(battery, "--json", str(saved)), words)
    (result,) = json.loads(saved.read_text())["audits"]
    failed_at = result["details"].get("failed_at_bytes")
    return result["verdict"] + (f" at {size_text(failed_at)}" if failed_at else "")


def smallcrush_verdict(program: str, words: Path) -> str:
    summary = measure([program], words).output.partition("Summary results")[2]
    if not summary:
        return "no result"
    tails = re.findall(r"^ *\d+  .*?(eps1?|\d\.\de-\d+) *$", summary, re.MULTILINE)
    return "fail" if any("eps" in p or float(p) < CLEAR_FAILURE for p in tails) else MISSED


def practrand_verdict(program: str, words: Path) -> str:
    output = measure(practrand(program, "-tlmin", "256KB"), words).output
    before, failure, _ = output.partition("FAIL")
    powers = re.findall(r"\(2\^(\d+) bytes\)", before)
    if not powers:
        return "no result"
    return f"fail at {size_text(2 ** int(powers[-1]))}" if failure else MISSED


def faint_bias(seed: int) -> str:
    """What deep says of an endless source whose bit 13 is 1 in 50.01% of words."""
    seeds, words = itertools.count(seed << 32), specimens.biased_bit(13, 1e-4)
    blocks = (words(2**20, next(seeds)) for _ in itertools.count())
    return rngaudit.audit(blocks, battery="deep", max_bytes=64 * GIB).reason


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    add_peer_options(parser)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--faint", action="store_true", help="run deep on a bias of 1e-4 instead")
    options = parser.parse_args()
    if options.faint:
        print(faint_bias(options.seed))
        return
    columns = {"`standard`": (own_verdict, "standard"), "`deep`": (own_verdict, "deep")}
    if options.smallcrush:
        columns["SmallCrush"] = (smallcrush_verdict, options.smallcrush)
    if options.practrand:
        columns["PractRand"] = (practrand_verdict, options.practrand)
    print(f"| specimen | {' | '.join(columns)} |\n|" + " --- |" * (len(columns) + 1))
    every, caught = specimens.FLAWED | specimens.SOUND, dict.fromkeys(columns, 0)
    with tempfile.TemporaryDirectory() as folder:
        words = Path(folder, "words")
        for name in options.names or every:
            every[name](GIB // 4, options.seed).tofile(words)
            verdicts = {title: judge(what, words) for title, (judge, what) in columns.items()}
            for title, verdict in verdicts.items():
                caught[title] += name in specimens.FLAWED and verdict not in (MISSED, "no result")
            label = f"`{name}`" + (" (sound)" if name in specimens.SOUND else "")
            print(f"| {label} | {' | '.join(verdicts.values())} |", flush=True)
    print(f"| **flaws caught** | {' | '.join(f'**{count}**' for count in caught.values())} |")


if __name__ == "__main__":
    main()
