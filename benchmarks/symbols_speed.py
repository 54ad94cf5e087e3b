"""The cost of the checks on bits, bytes and symbols, beside ent on the same bytes.

python benchmarks/symbols_speed.py [standard|deep]
"""

import resource
import shutil
import subprocess
import sys
import time

import numpy as np

from rngaudit.checks._base import Skip
from rngaudit.core._block import Block, Origin
from rngaudit.core._symbols import Symbols
from rngaudit.engine._battery import load_battery

BLOCK = 2**20
BLOCKS = 64


def cost(entry, blocks):
    """Median nanoseconds for a byte of the blocks that a battery gives the check last."""
    check, origin = entry.build(), Origin(2**32, symbols=Symbols("byte", 8, little_endian=True))
    check.start(origin)
    times = []
    for index, words in enumerate(blocks):
        if check.done:
            break
        block = Block(words.copy(), origin, index * BLOCK)
        began = time.thread_time()
        check.feed(block)
        times.append(time.thread_time() - began)
    return len(times), 1e9 * np.median(times[-16:]) / (4 * BLOCK)


def main(battery="standard"):
    blocks = np.random.default_rng(1).integers(0, 2**32, (BLOCKS, BLOCK), np.uint32)
    costs = {}
    for entry in load_battery(battery).entries:
        if ".symbols." in type(entry.build()).__module__:
            try:
                costs[entry.label] = taken, each = cost(entry, blocks)
            except Skip:
                continue
            print(f"{entry.label:20} {each:5.2f} ns a byte, on {taken} blocks")
    longest = max(taken for taken, _ in costs.values())
    total = sum(each for taken, each in costs.values() if taken == longest)
    print(f"{'those that read on':20} {total:5.2f} ns a byte")
    if shutil.which("ent"):
        subprocess.run(["ent"], input=blocks[:4].tobytes(), capture_output=True, check=True)
        peer = 1e9 * resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime / blocks[:4].nbytes
        print(f"{'ent':20} {peer:5.2f} ns a byte, {peer / total:.1f} times as much")


if __name__ == "__main__":
    main(*sys.argv[1:])
