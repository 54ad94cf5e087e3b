"""Every distribution of numpy's Generator and of scipy.stats, or the float32 ones of torch or JAX.

python benchmarks/library_samplers.py numpy|scipy|torch|jax [--seeds N] [--size N] [NAME ...]

Prints each sampler that does not pass on every seed. docs/library-defects.md explains them.
"""

import argparse
import sys
import time
import warnings
from collections import Counter
from importlib import import_module
from pathlib import Path

import rngaudit

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "libraries"))


def verdict_of(sampler, target, options: dict) -> tuple[str, str]:
    try:
        result = rngaudit.validate(sampler, target, **options)
    except rngaudit.InputError as error:
        return "error", str(error)
    return result.verdict, result.reason


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("library", choices=["numpy", "scipy", "torch", "jax"])
    parser.add_argument("names", nargs="*", metavar="NAME")
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--size", type=int, help="draws, for all but the slowest samplers")
    parser.add_argument("--verbose", action="store_true", help="print passes and times too")
    options = parser.parse_intermixed_args()
    warnings.simplefilter("ignore")  # the libraries' own
    cases = import_module(f"{options.library}_samplers").CASES
    totals: Counter[str] = Counter()
    print("| sampler | verdicts | first reason |\n| --- | --- | --- |")
    for name in options.names or cases:
        sampler, target, *more = cases[name]
        own = more[0] if more else {}
        size = min(filter(None, [options.size, own.get("size")]), default=None)
        start = time.process_time()
        runs = [
            verdict_of(sampler, target, own | {"size": size, "seed": seed})
            for seed in range(1, options.seeds + 1)
        ]
        verdicts = Counter(verdict for verdict, _ in runs)
        reason = next((reason for verdict, reason in runs if verdict != "pass"), "")
        totals["pass" if not reason else "fail" if verdicts["fail"] else "error"] += 1
        if reason or options.verbose:
            listed = ", ".join(f"{count} {verdict}" for verdict, count in verdicts.items())
            took = f" in {time.process_time() - start:.1f} s" * options.verbose
            print(f"| {name} | {listed}{took} | {reason} |", flush=True)
    print(f"\nOf {totals.total()} samplers: {dict(totals)}")
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
