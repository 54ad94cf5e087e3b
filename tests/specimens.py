"""Generators with known flaws, and sound ones, as 32-bit words: name -> words(count, seed)."""

import os

import numba
import numpy as np

import rngaudit

U = np.uint64
LOW = U(0xFFFFFFFF)
compiled = numba.njit(cache=True)


def _state(seed, size=4):
    return np.random.SeedSequence([seed, 77]).generate_state(size, np.uint64) | U(1)


def lcg(a, c, m):
    def words(count, seed):
        generator = rngaudit.LCG(a=a, c=c, m=m)
        values = generator.integers(count, seed=int(_state(seed)[0]) % m | 1)
        bits = (generator.modulus - 1).bit_length()
        return (values >> bits - 32 if bits > 32 else values << 32 - bits).astype(np.uint32)

    return words


def stepped(fill, *parameters, size=4):
    def words(count, seed):
        out = np.empty(count, np.uint32)
        fill(out, _state(seed, size), *parameters)
        return out

    return words


@compiled
def rotate(x, k):
    return x << U(k) | x >> U(64 - k)


@compiled
def multiply_with_carry(out, s, a):
    x = s[0] >> U(2)
    for i in range(len(out)):
        x = U(a) * (x & LOW) + (x >> U(32))
        out[i] = x


@compiled
def wichmann_hill(out, s):
    x, y, z = 1 + int(s[0] % U(30000)), 1 + int(s[1] % U(30000)), 1 + int(s[2] % U(30000))
    for i in range(len(out)):
        x, y, z = 171 * x % 30269, 172 * y % 30307, 170 * z % 30323
        out[i] = int((x / 30269 + y / 30307 + z / 30323) * 2.0**32)


@compiled
def xorshift(out, s, bits, a, b, c):
    mask = ~U(0) >> U(64 - bits)
    x = s[0] & mask
    for i in range(len(out)):
        x ^= x << U(a) & mask
        x ^= x >> U(b)
        x ^= x << U(c) & mask
        out[i] = x >> U(bits - 32)


@compiled
def xorshift128(out, s):
    x, y, z, w = s[0] & LOW, s[1] & LOW, s[2] & LOW, s[3] & LOW
    for i in range(len(out)):
        t = (x ^ x << U(11)) & LOW
        x, y, z, w = y, z, w, w ^ w >> U(19) ^ t ^ t >> U(8)
        out[i] = w


@compiled
def xorwow(out, s):
    x, y, z, w, v = s[0] & LOW, s[1] & LOW, s[2] & LOW, s[3] & LOW, s[0] >> U(32)
    for i in range(len(out)):
        t = x ^ x >> U(2)
        x, y, z, w, v = y, z, w, v, (v ^ v << U(4) ^ t ^ t << U(1)) & LOW
        out[i] = v + U(362437 * i)


@compiled
def xoroshiro128_plus_low(out, s):
    a, b = s[0], s[1]
    for i in range(len(out)):
        out[i] = a + b
        b ^= a
        a, b = rotate(a, 24) ^ b ^ b << U(16), rotate(b, 37)


@compiled
def lagged(out, s, short, long, operation, bits):
    """Operations 0 to 3: add, subtract, xor, subtract with borrow. Gives the top 32 bits."""
    mask = ~U(0) >> U(64 - bits)
    ring = (s >> U(1) ^ s << U(40)) & mask
    borrow = U(0)
    for i in range(len(out)):
        near, far = ring[(i - short) & 4095], ring[(i - long) & 4095]
        if operation == 0:
            x = near + far
        elif operation == 2:
            x = near ^ far
        else:
            x = near - far - borrow
            borrow = U(operation == 3 and near < far + borrow)
        ring[i & 4095] = x & mask
        out[i] = x << U(64 - bits) >> U(32)


@compiled
def pcg32(out, s):
    x = s[0]
    for i in range(len(out)):
        mixed, turn = (x ^ x >> U(18)) >> U(27) & LOW, x >> U(59)
        out[i] = mixed >> turn | mixed << (U(32) - turn)
        x = x * U(6364136223846793005) + s[1]


@compiled
def xoshiro256_star_star(out, s):
    a, b, c, d = s[0], s[1], s[2], s[3]
    for i in range(len(out)):
        out[i] = rotate(b * U(5), 7) * U(9) >> U(32)
        t = b << U(17)
        c ^= a
        d ^= b
        a, b, c, d = a ^ d, b ^ c, c ^ t, rotate(d, 45)


@compiled
def splitmix64(out, s):
    for i in range(len(out)):
        z = s[0] + U(i // 2) * U(0x9E3779B97F4A7C15)
        z = (z ^ z >> U(30)) * U(0xBF58476D1CE4E5B9)
        z = (z ^ z >> U(27)) * U(0x94D049BB133111EB)
        out[i] = (z ^ z >> U(31)) >> U(32 * (i % 2))


def _mix32(x):
    for shift, multiplier in ((17, 0xED5AD4BB), (11, 0xAC4C1B51), (15, 0x31848BAB)):
        x ^= x >> shift
        x *= np.uint32(multiplier)
    return x ^ x >> 14


def hashed_counter(count, seed):
    return _mix32(np.arange(count, dtype=np.uint32) + np.uint32(_state(seed)[0] & LOW))


def lossy_hashed_counter(count, seed):
    """Two rounds that each feed their input forward, so the second merges some values."""
    words = hashed_counter(count, seed)
    for _ in range(2):
        words += _mix32(words.copy())
    return words


def sfc64(count, seed):
    return np.random.SFC64(seed).random_raw(-(-count // 2)).view(np.uint32)[:count]


def biased_bit(bit, bias):
    def words(count, seed):
        out, rng = sfc64(count, seed), np.random.default_rng(seed)
        out[rng.choice(count, rng.binomial(count, 2 * bias), replace=False)] |= 1 << bit
        return out

    return words


def repeated_word(every, lag=1):
    def words(count, seed):
        out = sfc64(count, seed)
        places = np.random.default_rng(seed).integers(lag, count, count // every)
        out[places] = out[places - lag]
        return out

    return words


def short_cycle(period):
    return lambda count, seed: np.resize(sfc64(period, seed), count)


def mt19937(count, seed):
    return rngaudit.generator("mt19937").integers(count, seed=seed)


FLAWED = {
    "randu": lcg(65539, 0, 2**31),
    "lcg32": lcg(69069, 1, 2**32),
    "lcg48": lcg(25214903917, 11, 2**48),
    "lcg61-prime": lcg(437799614237992725, 0, 2**61 - 1),
    "lcg64": lcg(6364136223846793005, 1442695040888963407, 2**64),
    "lcg96": lcg(0xC580CADD754F7336D2EAA27D, 1, 2**96),
    "lcg128": lcg(0x2360ED051FC65DA44385DF649FCCF645, 1, 2**128),
    "multiply-with-carry": stepped(multiply_with_carry, 4294957665),
    "wichmann-hill": stepped(wichmann_hill),
    "xorshift32": stepped(xorshift, 32, 13, 17, 5),
    "xorshift64": stepped(xorshift, 64, 13, 7, 17),
    "xorshift128": stepped(xorshift128),
    "xorwow": stepped(xorwow),
    "xoroshiro128+-low": stepped(xoroshiro128_plus_low),
    "shift-register-250": stepped(lagged, 103, 250, 2, 32, size=4096),
    "mt19937": mt19937,
    "fibonacci-55": stepped(lagged, 24, 55, 0, 32, size=4096),
    "fibonacci-607-high": stepped(lagged, 273, 607, 1, 64, size=4096),
    "subtract-with-borrow": stepped(lagged, 22, 43, 3, 32, size=4096),
    "hashed-counter": hashed_counter,
    "lossy-hashed-counter": lossy_hashed_counter,
    "biased-bit": biased_bit(13, 0.001),
    "repeated-word": repeated_word(65_000),
    "short-cycle": short_cycle(3_000_017),
}

SOUND = {
    "sfc64": sfc64,
    "pcg32": stepped(pcg32),
    "xoshiro256**": stepped(xoshiro256_star_star),
    "splitmix64": stepped(splitmix64),
    "os.urandom": lambda count, seed: np.frombuffer(os.urandom(4 * count), np.uint32),
}
