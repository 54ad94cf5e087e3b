"""The nist battery beside NIST's STS: agreement and time, or our false-alarm rates.

python benchmarks/nist.py speed --sts PATH/assess --templates PATH/templates [--sequences 100]
python benchmarks/nist.py calibrate --sequence-bits 1000000 --sequences 10 --replicates 100
"""

import argparse
import json
import math
import os
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
from peers import RNGAUDIT, measure

from rngaudit.core._block import Block, Origin
from rngaudit.engine._battery import load_battery

ENTRIES = load_battery("nist").entries
LEVELS = (1e-1, 1e-2, 1e-3, 1e-4, 1e-5)
CHUNK_WORDS = 2**20


def speed(options: argparse.Namespace) -> None:
    if not options.sts:
        sys.exit("Give --sts, or put STS's program `assess` on PATH.")
    program, bits = Path(options.sts).resolve(), options.sequence_bits
    templates = Path(options.templates or program.parent / "templates").resolve()
    size = options.sequences * bits // 8
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)  # STS reads and writes below the folder that it starts in
        Path("templates").symlink_to(templates)
        results = Path("experiments/AlgorithmTesting")
        for entry in ENTRIES:
            (results / entry.label).mkdir(parents=True)
        Path("data.bin").write_bytes(np.random.default_rng(options.seed).bytes(size))
        Path("answers").write_text(f"0\ndata.bin\n1\n0\n{options.sequences}\n1\n")
        command = [*RNGAUDIT, "audit", "data.bin", "--battery", "nist"]
        command += ["--sequence-bits", str(bits), "--max-bytes", str(size)]
        measure([*command, "--json", "ours.json"])  # also compiles the kernels
        ours = sorted((measure(command) for _ in range(5)), key=lambda run: run.seconds)[2]
        theirs = measure([str(program), str(bits)], stdin=Path("answers"))
        findings = json.loads(Path("ours.json").read_text())["audits"][0]["findings"]
        gaps = []
        for entry in ENTRIES:
            lines = [f["details"]["pvalues"] for f in findings if f["family"] == entry.family]
            found = np.array(lines, float).T.ravel()
            if not np.isnan(found).all():
                gaps += list(np.abs(found - np.loadtxt(results / entry.label / "results.txt")))
    print(f"{options.sequences:,} sequences of {bits:,} bits")
    print(f"STS       {theirs.seconds:8.2f} s {theirs.mebibytes:6.0f} MiB")
    print(f"rngaudit  {ours.seconds:8.2f} s {ours.mebibytes:6.0f} MiB  (median of 5)")
    print(f"{theirs.seconds / ours.seconds:.0f} times faster")
    print(f"{np.isfinite(gaps).sum():,} p-values differ by at most {np.nanmax(gaps):.1e}")


def sound_outcomes(entries, bits: int, sequences: int, rng: np.random.Generator) -> list[list]:
    origin = Origin(2**32)
    checks = [entry.build() for entry in entries]
    for check in checks:
        check.sequence_bits, check.sequences = bits, sequences
        check.start(origin)
    while not checks[0].done:
        count = min(CHUNK_WORDS, checks[0].wanted - checks[0].seen)
        block = Block(rng.integers(2**32, size=count, dtype=np.uint32), origin, checks[0].seen)
        for check in checks:
            check.feed(block)
    return [check.report() for check in checks]


def calibrate(options: argparse.Namespace) -> None:
    """The share of lines at or below each level, which a valid p-value keeps below that level."""
    entries = [entry for entry in ENTRIES if not options.only or entry.label in options.only]
    rng = np.random.default_rng([options.seed, options.sequence_bits, options.sequences])
    log_ps = {entry.label: [] for entry in entries}
    audits, flagged, predicted = [], [], []
    for _ in range(options.replicates):
        found = sound_outcomes(entries, options.sequence_bits, options.sequences, rng)
        shares = [0.0]
        for entry, outcomes in zip(entries, found, strict=True):
            judged = [outcome.log_p for outcome in outcomes if outcome.log_p is not None]
            log_ps[entry.label] += judged
            shares += [log_p + math.log(2 * len(ENTRIES) * len(outcomes)) for log_p in judged]
        audits.append(min(shares))  # ln of the least alpha at which the first look fails
        details = [outcome.details for outcomes in found for outcome in outcomes]
        flagged.append(sum(bool(line["flags"]) for line in details))
        predicted.append(sum(line["flag_chance"] for line in details))
    print(f"{options.replicates:,} x {options.sequences:,} x {options.sequence_bits:,} bits")
    print(f"{'':24}{'lines':>9}", *(f"{level:>8.0e}" for level in LEVELS), "   least p")
    for label, values in (log_ps | {"whole audit, by alpha": audits}).items():
        if values:
            rates = (np.mean(np.array(values) <= math.log(level)) for level in LEVELS)
            least = f"{math.exp(min(values)):10.1e}"
            print(f"{label:24}{len(values):9,}", *(f"{rate:8.2g}" for rate in rates), least)
    print(
        f"NIST's criteria flag {np.mean(flagged):.2f} lines a run ({np.mean(predicted):.2f} by "
        f"ideal laws), and at least one in {np.mean(np.array(flagged) > 0):.0%} of runs."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("task", choices=["speed", "calibrate"])
    parser.add_argument("--sequences", type=int, default=100)
    parser.add_argument("--sequence-bits", type=int, default=1_000_000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--sts", default=shutil.which("assess"), help="STS 2.1.2, built with -O3")
    parser.add_argument("--templates", help="its folder of templates, if not beside it")
    parser.add_argument("--replicates", type=int, default=100)
    parser.add_argument("--only", nargs="+", help="the tests to calibrate, by label")
    options = parser.parse_args()
    {"speed": speed, "calibrate": calibrate}[options.task](options)


if __name__ == "__main__":
    main()
