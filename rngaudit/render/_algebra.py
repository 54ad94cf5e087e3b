"""Why an LCG's outputs lie on planes, worked out from a, c and m."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from rngaudit.render._canvas import superscript
from rngaudit.render._details import Planes

MINUS = "\N{MINUS SIGN}"
TIMES = "\N{MULTIPLICATION SIGN}"


@dataclass(frozen=True)
class Step:
    text: str
    formula: str


def _sum(terms: Iterable[tuple[int, str]]) -> str:
    """Coefficients and their symbols, written as one would by hand."""
    text = ""
    for coefficient, symbol in terms:
        if coefficient:
            size = "" if abs(coefficient) == 1 and symbol else abs(coefficient)
            text += f" {MINUS if coefficient < 0 else '+'} {size}{symbol}"
    return text[3:] if text.startswith(" +") else MINUS + text[3:] if text else "0"


def _power(exponent: int) -> str:
    return ("", "a")[exponent] if exponent < 2 else f"a{superscript(exponent)}"


def _term(letter: str, lag: int) -> str:
    return f"{letter}[n+{lag}]" if lag else f"{letter}[n]"


def _near_power_of_two(value: int) -> str | None:
    exponent = round(math.log2(max(value, 1)))
    excess = value - 2**exponent
    if exponent < 8 or abs(excess) > min(64, 2 ** (exponent // 3)):
        return None
    return _sum([(1, f"2{superscript(exponent)}"), (excess, "")])


def relation(planes: Planes, letter: str = "u") -> str:
    terms = enumerate(planes.coefficients)
    return _sum((h, _term(letter, k * planes.stride)) for k, h in terms)


def derivation(planes: Planes, a: int, c: int, m: int) -> list[Step]:
    """The steps from the recurrence to the planes; none if these planes do not follow from it."""
    powers = [(h, k * planes.stride) for k, h in enumerate(planes.coefficients)]
    residue = sum(h * pow(a, k, m) for h, k in powers) % m
    # A relation that holds only modulo m / divisor still holds for states that agree modulo it.
    divisor = m // math.gcd(residue, m)
    if planes.low_bits or divisor**2 > m:
        return []
    polynomial = _sum((h, _power(k)) for h, k in reversed(powers))
    modulus = "m" if divisor == 1 else f"m/{divisor}"
    value = ""
    if powers[-1][1] * a.bit_length() <= 100:
        exact = sum(h * a**k for h, k in powers)
        multiple = f"{_sum([(exact * divisor // m, '')])} {TIMES} {modulus}"
        value = f" = {_sum([(exact, '')])} = {multiple}" if exact else ""
    shared = "" if divisor == 1 else f", and all states leave the same remainder modulo {divisor}"
    constant = "a constant" if c or divisor > 1 else "0"
    return [
        _recurrence_step(a, c, m),
        Step(
            f"So k steps multiply the state by the k-th power of a{' and add a constant' * (c > 0)}"
            f". A polynomial in a with small coefficients vanishes modulo {modulus}{shared}:",
            f"{polynomial}{value} ≡ 0 (mod {modulus})",
        ),
        Step(
            "Multiply that by x[n], and each power of a turns into a later state:",
            f"{relation(planes, 'x')} ≡ {constant} (mod m)",
        ),
        _planes_step(planes),
    ]


def _recurrence_step(a: int, c: int, m: int) -> Step:
    multiplier = " = ".join(filter(None, ["a", str(a), _near_power_of_two(a)]))
    increment = f"c = {c}, " if c else ""
    return Step(
        f"Each state follows from the last, with {multiplier}, {increment}"
        f"and m = {_near_power_of_two(m) or m}:".replace(", and m", " and m"),
        f"x[n+1] = ({'a x[n] + c' if c else 'a x[n]'}) mod m",
    )


def _planes_step(planes: Planes) -> Step:
    low = sum(h for h in planes.coefficients if h < 0)
    high = sum(h for h in planes.coefficients if h > 0)
    room = f"{planes.count_text} values" if planes.count else "few values"
    shape = "line" if planes.dimension == 2 else "plane"
    return Step(
        f"Divide by m to get the uniforms u. They lie between 0 and 1, so this sum lies between "
        f"{_sum([(low, '')])} and {high}, which leaves it {room}. Each is one {shape}:",
        f"{relation(planes)} = {planes.value_text}",
    )
