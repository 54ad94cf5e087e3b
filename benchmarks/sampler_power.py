"""Verdicts on the faulty and sound samplers of the test suite, over many seeds, with the defaults.

python benchmarks/sampler_power.py [--seeds N] [--all | --library] [CASE ...]

Exits with 1 if any verdict is wrong.
"""

import argparse
import re
import sys
from pathlib import Path

import rngaudit

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "validation"))
import library_cases
import more_cases
import sampler_cases


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", metavar="CASE")
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--all", action="store_true", help="not only the 20 reference cases")
    parser.add_argument("--library", action="store_true", help="the 25 cases from libraries")
    options = parser.parse_args()
    if options.library:
        print("| case | right verdict and reason |\n| --- | --- |")
        names = options.names or library_cases.CASES
        return int(sum(report_library_case(name, options.seeds) for name in names) > 0)
    modules = [sampler_cases, more_cases] if options.all or options.names else [sampler_cases]
    print("| sampler | right verdict | given | retested | p nearest the wrong verdict |")
    print("| --- | --- | --- | --- | --- |")
    wrong = 0
    for module in modules:
        for verdict, cases in (("fail", module.FAULTY), ("pass", module.SOUND)):
            for name, case in cases.items():
                if name in (options.names or cases):
                    wrong += report(name, case, verdict, options.seeds)
    return int(wrong > 0)


def report_library_case(name: str, seeds: int) -> int:
    run, verdicts, says = library_cases.CASES[name]
    outcomes = [library_cases.outcome(run, seed) for seed in range(1, seeds + 1)]
    wrong = [why for verdict, why in outcomes if not (verdict in verdicts and re.search(says, why))]
    print(f"| {name} | {seeds - len(wrong)} of {seeds} {' '.join(wrong[:1])} |", flush=True)
    return len(wrong)


def report(name: str, case: tuple, verdict: str, seeds: int) -> int:
    results = [rngaudit.validate(*case[:2], seed=seed) for seed in range(1, seeds + 1)]
    right = sum(result.verdict == verdict for result in results)
    retested = sum(any("retested" in note for note in result.notes) for result in results)
    strongest = [min(f.log10_evidence or 0.0 for f in result.findings) for result in results]
    nearest = max(strongest) if verdict == "fail" else min(strongest)
    shown = f"{10**nearest:.0e}" if nearest > -300 else "< 1e-300"
    print(f"| {name} | {verdict} | {right} of {seeds} | {retested} | {shown} |", flush=True)
    return seeds - right


if __name__ == "__main__":
    raise SystemExit(main())
