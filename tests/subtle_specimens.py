"""A specimen for each flaw that even bits and plain tuples do not show: words(count, seed)."""

import numpy as np
import specimens
from specimens import LOW, U, compiled, sfc64, stepped

STEP = np.uint32(0x6A09E667)


def _counter(count):
    return np.arange(count, dtype=np.uint32) * STEP


@compiled
def _rotate32(x, turn):
    return (x << U(turn) | (x & LOW) >> U(32 - turn)) & LOW


@compiled
def _add_rotate(out, s):
    a, b, c = s[0] & LOW, s[1] & LOW, s[2] & LOW
    for i in range(len(out)):
        a = a + _rotate32(b + c, 9) & LOW
        b = b + _rotate32(c + a, 14) & LOW
        c = c + _rotate32(a + b, 19) & LOW
        out[i] = a


@compiled
def _add_rotate_xor(out, s):
    a, b = s[0] & LOW, s[1] & LOW
    for i in range(len(out)):
        a, b = _rotate32(a + b, 21), _rotate32(a, 6) + s[2] + U(i) * U(STEP) & LOW
        out[i] = a ^ b


@compiled
def _quadratic(out, s, modulus, shift):
    x = s[0] % modulus if modulus else s[0]
    for i in range(len(out)):
        x = (x * x + U(7)) % modulus if modulus else U(6) * x * x + U(3) * x + U(1)
        out[i] = x >> shift


@compiled
def _long_carry(out, s):
    ring, carry = s & LOW, U(1)
    for i in range(len(out)):
        total = U(4095) * ring[i % len(ring)] + carry
        out[i] = ring[i % len(ring)] = LOW - (total & LOW)
        carry = total >> U(32)


def masked_shift_register(count, seed):
    """The mask has an even weight, so it hides every bit but not the parity of the word."""
    noise = sfc64(count, seed)
    return specimens.FLAWED["xorshift64"](count, seed) ^ noise ^ (noise << 1 | noise >> 31)


def tied_bits(count, seed, lags=(40, 70)):
    words = sfc64(count, seed) & ~np.uint32(1 << 20)
    words |= ((np.roll(words, lags[1]) >> 3 ^ np.roll(words, lags[0]) >> 11) & 1) << 20
    return words


def tied_through_carries(count, seed):
    """Bit 20 is a parity of sums, whose carries stop where the low three bits are zero."""
    words = sfc64(count, seed) & ~np.uint32(1 << 20)
    sums = words * np.uint32(1 + 2**6)
    words[3:] |= ((sums[:-3] ^ sums[1:-2] ^ sums[2:-1]) >> 9 & 1) << 20
    return words


def fibonacci_and_counter(count, seed):
    return stepped(specimens.lagged, 83, 258, 0, 32, size=4096)(count, seed) + _counter(count)


def weakly_hashed_counter(count, seed):
    x = np.arange(count, dtype=np.uint32) + np.uint32(seed << 24)
    for multiplier in (0xD1342543, 0xAF251AF3):
        x *= np.uint32(multiplier)
        x ^= x >> 15
    return x


def dealt_from_a_deck(count, seed):
    """The halves are dealt from a deck that holds each value equally often."""
    deck = np.tile(np.arange(2**16, dtype=np.uint16), -(-count // 2**13))
    return np.random.default_rng(seed).permutation(deck)[: 2 * count].view(np.uint32)


def faint_echo(count, seed, lag=40_003):
    words = sfc64(count, seed)
    places = np.flatnonzero(np.random.default_rng(seed).random(count - lag) < 0.06)
    words[places + lag] ^= (words[places + lag] ^ words[places]) & 1
    return words


def drifting_weight(count, seed):
    """Stretches of 4,096 words lean towards ones or zeros, too faintly to show in short ones."""
    words, rng = sfc64(count, seed), np.random.default_rng(seed)
    places = np.flatnonzero(rng.random(count) < 0.2)
    bits = np.uint32(1) << rng.integers(32, size=len(places), dtype=np.uint32)
    heavy = rng.random(count // 4096 + 1)[places // 4096] < 0.5
    words[places] = np.where(heavy, words[places] | bits, words[places] & ~bits)
    return words


def bytes_that_follow(count, seed):
    """Some bytes are turned over, to be heavy or light as the three at lags 1, 2 and 5 say."""
    single = sfc64(count, seed).view(np.uint8)
    light = np.bitwise_count(single) < 4
    places = np.arange(7, len(single), 15)
    wrong = light[places - 1] ^ light[places - 2] ^ light[places - 5] ^ light[places]
    single[places[wrong & (np.random.default_rng(seed).random(len(places)) < 0.5)]] ^= 255
    return single.view(np.uint32)


add_rotate = stepped(_add_rotate)
add_rotate_xor = stepped(_add_rotate_xor)
squares_modulo_a_prime = stepped(_quadratic, U(2**32 - 5), U(0))
quadratic_64_high = stepped(_quadratic, U(0), U(32))
long_carry = stepped(_long_carry, size=1237)
