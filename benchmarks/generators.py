"""Words per second of the compiled recurrences, as a ratio to a plain Python loop.

Exits with 1 if an LCG with a modulus of at most 2**64 is under 100 times as fast as the loop.
"""

import sys
import timeit
from functools import partial

from rngaudit import LCG, MRG
from rngaudit.generators._catalogue import CATALOGUE

TARGET = 100
WORDS_COMPILED = 2**18
WORDS_IN_LOOP = 2**15
OWN = [
    LCG(a=23, m=10**8 + 1, name="m=10^8+1"),
    LCG(a=3**39, c=1, m=2**64 - 59, name="m=2^64-59"),
    LCG(a=5**51, c=1, m=2**128, name="m=2^128"),
    LCG(a=3**70, m=2**127 - 1, name="m=2^127-1"),
    MRG(a=[107374182, 0, 0, 0, 104480], m=2**31 - 1, name="MRG, order 5"),
]


def plain_loop(a: int, c: int, m: int) -> list[int]:
    values, x = [], 1
    for _ in range(WORDS_IN_LOOP):
        x = (a * x + c) % m
        values.append(x)
    return values


def main() -> int:
    missed = False
    print(f"{'generator':14}{'million words/s':>17}{'times the loop':>16}")
    for source in [*CATALOGUE.values(), *OWN]:
        read = partial(source.stream(1).read, WORDS_COMPILED)
        rate = WORDS_COMPILED / min(timeit.repeat(read, number=1, repeat=30))
        row = f"{source.name:14}{rate / 1e6:17,.0f}"
        if isinstance(source, LCG):
            loop = partial(plain_loop, source.a, source.c, source.m)
            ratio = rate * min(timeit.repeat(loop, number=1, repeat=30)) / WORDS_IN_LOOP
            missed |= source.m <= 2**64 and ratio < TARGET
            row += f"{ratio:16,.0f}"
        print(row)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
