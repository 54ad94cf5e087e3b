"""`standard` on a specimen of each subtle flaw: the exact verdict, and the cause by its name."""

import numpy as np
import pytest
import subtle_specimens as subtle
from harness import outcome, sound

import rngaudit

# The words that it takes, as a power of two; the verdict; the check that names it, and how.
EXPECTED = {
    "masked_shift_register": (
        16,
        "predictable",
        "bit-relations",
        "particular bits within 65 words",
    ),
    "tied_bits": (
        16,
        "fail",
        "bit-relations",
        "Bit 3 of x[n] xor bit 11 of x[n+30] xor bit 20 of x[n+70] is 0 in 128 of 128",
    ),
    "tied_through_carries": (
        22,
        "predictable",
        "carry-free-relations",
        "are multiples of 8, bit 3 of x[n]",
    ),
    "quadratic_64_high": (20, "fail", "differences", "In differences of order 2 between"),
    "squares_modulo_a_prime": (
        10,
        "fail",
        "quadratic-recovery",
        "x[n+1] = x[n]^2 + 7 (mod 4294967291)",
    ),
    "add_rotate": (17, "fail", "residues", ") mod "),
    "add_rotate_xor": (20, "fail", "sparse-parities", "of x[n+2] is 1 in"),
    "fibonacci_and_counter": (16, "fail", "lagged-parities", "b[n] xor b[n-83] xor b[n-258]"),
    "weakly_hashed_counter": (17, "fail", "stride-weights", "apart differ in"),
    "long_carry": (22, "fail", "unit-gaps", "are 2,474 units long"),
    "dealt_from_a_deck": (19, "fail", "unit-counts", "come up too evenly"),
    "faint_echo": (18, "fail", "distant-lags-low", "Bit 0 equals itself 40,003 words before"),
    "drifting_weight": (20, "fail", "block-weights", "The number of ones in"),
    "bytes_that_follow": (
        17,
        "fail",
        "hamming-dependence-bytes",
        "byte [n] depends on that in byte [n-1] and byte [n-2] and byte [n-5]",
    ),
}


@pytest.mark.parametrize("name", EXPECTED)
def test_verdict_and_cause(name):
    power, verdict, check, cause = EXPECTED[name]
    result = rngaudit.audit(getattr(subtle, name)(2**power, 1))
    (finding,) = (finding for finding in result.findings if finding.check == check)
    assert result.verdict == verdict, result.reason
    assert finding.status in ("fail", "structure")
    assert cause in finding.summary


def battery(tmp_path, lines, mode="open-ended"):
    path = tmp_path / "battery.toml"
    path.write_text(f'mode = "{mode}"\ncheck = [{lines}]\n')
    return path


def test_a_search_finds_a_flaw_that_begins_late(tmp_path):
    words = np.concatenate((sound(2**18), subtle.tied_bits(2**20, 1)))
    lines = '{ name = "bit-relations", n = 0x1000_0000 }'
    result = rngaudit.audit(words, battery=battery(tmp_path, lines))
    assert (result.verdict, result.details["failed_at_bytes"]) == ("fail", 4 * 2**20)


def test_a_structure_found_early_is_not_forgotten(tmp_path):
    words = np.concatenate((subtle.masked_shift_register(2**17, 1), sound(2**20)))
    lines = '{ name = "bit-relations", n = 0x1000_0000 }'
    assert rngaudit.audit(words, battery=battery(tmp_path, lines)).verdict == "predictable"


def test_checks_split_by_block_agree_with_one_pass(tmp_path):
    lines = {
        "bit-patterns": {"n": 700_001, "t": 3},
        "hamming-dependence": {"n": 2**21 + 5},
        "distant-collisions": {"n": 10**6, "s": 40, "kept": 2**17},
    }
    text = ", ".join(
        f'{{ name = "{name}", {", ".join(f"{key} = {value}" for key, value in keys.items())} }}'
        for name, keys in lines.items()
    )
    words = sound(3 * 2**20)
    result = rngaudit.audit(words, battery=battery(tmp_path, text, "together"), jobs=4)
    alone = [outcome(name, words, **keys).summary for name, keys in lines.items()]
    assert [finding.summary for finding in result.findings] == alone
