"""Which generators that others wrote rngaudit flags, beside what its peers say of them.

python benchmarks/power.py smokerand FOLDER [--battery deep] [--only flawed] [NAME ...]
python benchmarks/power.py practrand FOLDER [--bytes 28] [NAME ...]

FOLDER holds the peer's sources, with its programs built anywhere below it.
"""

import argparse
import csv
import math
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

import rngaudit

TABLE = Path(__file__).with_name("smokerand.tsv")
VERDICTS = ("fail", "predictable", "pass")
DEEP_READS_AT_LEAST = 28  # log2 bytes; otherwise twice what PractRand is listed as needing
LONGEST_LISTED = 32


def built(folder: Path, name: str) -> str:
    found = next((path for path in sorted(folder.rglob(name)) if path.is_file()), None)
    return str(found) if found else sys.exit(f"There is no {name} below {folder}. Build it first.")


@contextmanager
def output_of(command: list[str]) -> Iterator[IO[bytes]]:
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        try:
            yield process.stdout
        finally:
            process.kill()


def audited(command: list[str], form: str, battery: str, power: int | None) -> rngaudit.Result:
    with output_of(command) as words:
        limit = None if power is None else 2**power
        return rngaudit.audit(
            words, format=form, bits=int(form[1:]), battery=battery, max_bytes=limit
        )


def verdict_text(result: rngaudit.Result) -> str:
    failed_at = result.details.get("failed_at_bytes")
    return result.verdict + (f" at 2^{math.log2(failed_at):.0f} B" if failed_at else "")


def flagged_by(result: rngaudit.Result) -> str:
    flags = [finding for finding in result.findings if finding.status in ("fail", "structure")]
    flags.sort(key=lambda finding: finding.log10_evidence or -math.inf)
    return ", ".join(f"{flag.check} ({flag.log10_evidence or 0:.0f})" for flag in flags[:4])


def print_row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def print_heading(*cells: str) -> None:
    print_row(*cells)
    print_row(*["---"] * len(cells))


def print_tally(title: str, verdicts: Counter[str]) -> None:
    counts = ", ".join(f"{verdicts[verdict]} {verdict}" for verdict in VERDICTS)
    print(f"\n{title}, of {verdicts.total()}: {counts}")


def smokerand(options: argparse.Namespace) -> None:
    lines = (line for line in TABLE.read_text().splitlines() if not line.startswith("#"))
    program, tallies = built(options.folder, "smokerand"), {}
    print_heading("generator", "SmokeRand", "PractRand", options.battery, "flagged by (log10 p)")
    for row in csv.DictReader(lines, delimiter="\t"):
        name, listed = row["name"], row["practrand"]
        kind = "sound" if row["smokerand"] == listed == "-" else "flawed"
        if (options.names and name not in options.names) or options.only not in (None, kind):
            continue
        power = options.bytes
        if options.battery == "deep" and not power:
            if listed == "-" or int(listed) > LONGEST_LISTED:
                continue
            power = max(int(listed) + 1, DEEP_READS_AT_LEAST)
        command = [program, "stdout", built(options.folder, f"{name}.so"), f"--seed={options.seed}"]
        result = audited(command, row["format"], options.battery, power)
        tallies.setdefault(kind, Counter())[result.verdict] += 1
        print_row(name, row["smokerand"], listed, verdict_text(result), flagged_by(result))
    for kind, verdicts in tallies.items():
        print_tally(f"Listed as {kind}", verdicts)


def practrand_verdict(program: str, command: list[str], power: int) -> str:
    with output_of(command) as words:
        test = [program, "stdin32", "-tlmin", "18", "-tlmax", str(power)]
        output = subprocess.run(test, stdin=words, capture_output=True, text=True).stdout
    before, failure, _ = output.partition("FAIL")
    powers = re.findall(r"\(2\^(\d+) bytes\)", before)
    if not powers:
        sys.exit(f"{program} gave no result:\n{output}")
    return f"fail at 2^{powers[-1]} B" if failure else "pass"


def practrand(options: argparse.Namespace) -> None:
    """Both suites read the same bytes of each of PractRand's weak generators, as 32-bit words."""
    registry = Path(built(options.folder, "RNG_from_name.h")).read_text()
    weak = registry.partition("void register_nonrecommended_RNGs")[2]
    listed = re.findall(r"^\s*REGISTER_RNG_0\((\w+)\)", weak, re.MULTILINE)
    writer, tester = built(options.folder, "RNG_output"), built(options.folder, "RNG_test")
    power, ours, theirs = options.bytes or DEEP_READS_AT_LEAST, Counter(), Counter()
    print_heading("generator", "PractRand", options.battery, "flagged by (log10 p)")
    for name in options.names or listed:
        command = [writer, name, "inf", f"{options.seed:x}"]
        result = audited(command, "u32", options.battery, power)
        peer = practrand_verdict(tester, command, power)
        ours[result.verdict] += 1
        theirs[peer.split()[0]] += 1
        print_row(name, peer, verdict_text(result), flagged_by(result))
    print_tally("PractRand", theirs)
    print_tally(options.battery, ours)


def main() -> None:
    collections = {"smokerand": smokerand, "practrand": practrand}
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("collection", choices=collections)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--battery", default="standard")
    parser.add_argument("--bytes", type=int, help="read at most 2^BYTES bytes of each generator")
    parser.add_argument("--only", choices=("flawed", "sound"), help="as SmokeRand lists them")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_intermixed_args()
    collections[options.collection](options)


if __name__ == "__main__":
    main()
