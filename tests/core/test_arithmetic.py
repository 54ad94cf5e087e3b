import math

import pytest

from rngaudit import InputError
from rngaudit.core._arithmetic import parse_integer, parse_number, parse_size


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2**31-1", 2147483647),
        ("2^31 - 1", 2147483647),
        ("0x5DEECE66D", 25214903917),
        ("1<<48", 281474976710656),
        ("-(5**13)", -1220703125),
        ("1e6", 1000000),
        ("007", 7),
        ("1_000", 1000),
        ("2**128/2", 2**127),
    ],
)
def test_integers_are_exact(text, value):
    assert parse_integer(text) == value
    assert type(parse_integer(text)) is int


def test_numbers():
    assert parse_number("3/2") == 1.5
    assert parse_number("2*pi") == math.tau
    assert parse_number("1.005e-03") == 0.001005


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("9**9**9", "too large"),
        ("1<<10**9", "too large"),
        ("1e999", "too large"),
        ("1+" * 300 + "1", "400 characters"),
        ("1/0", "divides by zero"),
        ("__import__('os')", "not a number"),
        ("True", "not a number"),
        ("(-1)**0.5", "not a number"),
        ("", "not a number"),
        ("1.5", "not a whole number"),
        ("1e30", "not exact"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_integer(text)


@pytest.mark.parametrize(
    ("text", "size"),
    [
        ("1GiB", 2**30),
        ("1.5 kib", 1536),
        ("500MB", 500_000_000),
        ("64M", 2**26),
        ("2**20", 2**20),
        ("100 bytes", 100),
        ("0x1B", 27),
    ],
)
def test_sizes(text, size):
    assert parse_size(text) == size


@pytest.mark.parametrize("text", ["", "0", "-1GiB", "GiB", "ten", "1.5", "1e308GiB"])
def test_bad_sizes(text):
    with pytest.raises(InputError, match="not a size"):
        parse_size(text)
