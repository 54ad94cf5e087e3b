"""Audits planted flaws that ent, or NIST's frequency and runs tests, put just beyond 1e-12.

python benchmarks/beside_ent.py [BATTERY] [FILES FOR EACH FLAW AND SIZE]

Needs ent on PATH. Its figures become p-values by their usual laws.
"""

import math
import subprocess
import sys

import numpy as np
from scipy import special, stats

import rngaudit

SIZES = (1000, 5000, 50_000, 500_000)
JUST_BEYOND = (1e-14, 1e-12)


def ent(data, *options):
    done = subprocess.run(["ent", "-t", *options], input=data.tobytes(), capture_output=True)
    _, n, _, chi_square, mean, pi, serial = map(float, done.stdout.splitlines()[1].split(b","))
    return n, chi_square, mean, pi, serial


def peers(data):
    def normal(z):
        return special.erfc(abs(z) / math.sqrt(2))

    n, chi_square, mean, pi, serial = ent(data)
    bits = np.unpackbits(data)
    share, runs = bits.mean(), 1 + np.count_nonzero(np.diff(bits))
    mixed = share * (1 - share)
    return {
        "ent chi-square": min(stats.chi2.sf(chi_square, 255), stats.chi2.cdf(chi_square, 255)),
        "ent mean": normal((mean - 127.5) / math.sqrt(65535 / 12 / n)),
        "ent pi": normal((pi - math.pi) / math.sqrt(math.pi * (4 - math.pi) / (n // 6))),
        "ent serial": normal(serial * math.sqrt(n)),
        "ent -b serial": normal(ent(data, "-b")[-1] * math.sqrt(8 * n)),
        "NIST frequency": normal((2 * share - 1) * math.sqrt(8 * n)),
        "NIST runs": normal((runs - 16 * n * mixed) / (2 * math.sqrt(8 * n) * mixed)),
    }


def weighted(shape):
    def plant(rng, n, size):
        weights = np.maximum(1 + size * shape(rng), 0)
        return rng.choice(256, n, p=weights / weights.sum())

    return plant


def replaced(change):
    def plant(rng, n, size):
        data = rng.integers(0, 256, n)
        return np.where(rng.random(n) < size, change(rng, data), data)

    return plant


def correlated(rng, n, size):
    noise = rng.normal(size=n + 1)
    return 256 * special.ndtr((noise[1:] + size * noise[:-1]) / math.hypot(1, size))


def too_even(rng, n, size):
    data = rng.permutation(np.arange(n) % 256)
    return np.where(rng.random(n) < 0.05 / size, rng.integers(0, 256, n), data)


def some(count):
    return lambda rng: 10.0 * (rng.permutation(256) < count)


FLAWS = {
    "more ones": lambda rng, n, size: np.packbits(rng.random(8 * n) < 0.5 + size / 4),
    "sticky bits": lambda rng, n, size: np.packbits(
        np.cumsum(rng.random(8 * n) < 0.5 - size / 4) % 2
    ),
    "sloping bytes": weighted(lambda rng: np.linspace(-1, 1, 256)),
    "rough bytes": weighted(lambda rng: rng.normal(size=256)),
    "1 common byte": weighted(some(1)),
    "3 common bytes": weighted(some(3)),
    "10 common bytes": weighted(some(10)),
    "40 rare bytes": weighted(lambda rng: -some(40)(rng) / 10),
    "too even": too_even,
    "correlated": correlated,
    "stale bytes": replaced(lambda rng, data: np.roll(data, 1)),
    "every third low": replaced(
        lambda rng, data: np.where(np.arange(len(data)) % 3, data, data // 2)
    ),
    "third mirrors": replaced(lambda rng, data: 255 - np.roll(data, 3)),
}


def just_beyond(plant, rng, n, size):
    """A file, the peer that is surest of its flaw, and the size of flaw that gave it."""
    for _ in range(60):
        data = plant(rng, n, size).astype(np.uint8)
        p, peer = min((p, peer) for peer, p in peers(data).items())
        if JUST_BEYOND[0] < p < JUST_BEYOND[1]:
            return data, peer, size
        size *= np.clip(13 / max(-math.log10(p + 1e-300), 1), 0.3, 3) ** 0.3
    return None, "", size


def main(battery="standard", files=3):
    rng, caught, tried = np.random.default_rng(1), 0, 0
    for name, plant in FLAWS.items():
        for n in SIZES:
            size, weakest, by = 10 / math.sqrt(n), -math.inf, set()
            for _ in range(int(files)):
                data, peer, size = just_beyond(plant, rng, n, size)
                if data is None:
                    break
                result = rngaudit.audit(data.tobytes(), battery=battery, jobs=1)
                tried, caught = tried + 1, caught + (result.verdict == "fail")
                weakest = max(weakest, min(f.log10_evidence or 0 for f in result.findings))
                by.add(peer + ("" if result.verdict == "fail" else " (MISSED)"))
            if by:
                print(f"{name:16} {n:>7,} bytes: at worst 1e{weakest:.1f}; {', '.join(sorted(by))}")
    print(f"{battery} fails {caught} of {tried} files.")


if __name__ == "__main__":
    main(*sys.argv[1:])
