"""The battery `standard` on the classic generators and on every specimen."""

import pytest
import specimens

import rngaudit

DIAGNOSES = {
    "randu": "LCG with a=65539, c=0, m=2^31",
    "lcg32": "LCG with a=69069, c=1, m=2^32",
    "lcg48": "fall on",
    "lcg61-prime": "planes",
    "lcg64": "planes",
    "lcg96": "planes",
    "lcg128": "planes",
    "multiply-with-carry": "planes",
    "wichmann-hill": "fall on",
    "xorshift32": "linear over GF(2) with degree 32",
    "xorshift64": "linear over GF(2) with degree 64",
    "xorshift128": "linear over GF(2) with degree 128",
    "xorwow": "Bit 0 is linear over GF(2)",
    "xoroshiro128+-low": "Bit 0 is linear over GF(2) with degree 128",
    "shift-register-250": "x[n] = x[n-103] xor x[n-250]",
    "mt19937": "Bit 0 is linear over GF(2) with degree 19937",
    "fibonacci-55": "x[n] = x[n-24] + x[n-55]",
    "fibonacci-607-high": "x[n] = x[n-273] - x[n-607]",
    "subtract-with-borrow": "x[n] = x[n-22] - x[n-43]",
    "hashed-counter": "the outputs are a permutation",
    "lossy-hashed-counter": "some values are favoured",
    "biased-bit": "Bit 13 is 1 in 50.1%",
    "repeated-word": "equal the word 1 place before",
    "short-cycle": "repeats after 3,000,017 words",
}
NEEDS_ALL_THE_WORDS = {"biased-bit": 2**25, "short-cycle": 2**22}


@pytest.mark.parametrize("name", specimens.FLAWED)
def test_each_flaw_is_caught_and_named(name):
    result = rngaudit.audit(specimens.FLAWED[name](NEEDS_ALL_THE_WORDS.get(name, 2**21), 1))
    assert result.verdict in ("fail", "predictable")
    assert DIAGNOSES[name] in result.reason


@pytest.mark.parametrize("name", specimens.SOUND)
def test_sound_specimens_pass(name):
    assert rngaudit.audit(specimens.SOUND[name](2**23, 1)).verdict == "pass"


@pytest.mark.parametrize(
    ("name", "verdict", "why"),
    [
        ("randu", "fail", "15 planes"),
        ("lgm", "fail", "period"),
        ("apple", "fail", "period"),
        ("turbo-pascal", "fail", "period"),
        ("wu", "fail", "4-tuples"),
        ("mt19937", "predictable", "19937"),
        ("mrg32k3a", "pass", "no flaw"),
        ("pcg64", "pass", "no flaw"),
        ("philox", "pass", "no flaw"),
        ("sfc64", "pass", "no flaw"),
    ],
)
def test_the_classics(name, verdict, why):
    result = rngaudit.audit(name)
    assert result.verdict == verdict
    assert why in result.reason
    if name == "randu":
        assert {f.status for f in result.findings if f.group == "uniformity"} == {"pass"}
