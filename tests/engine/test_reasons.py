"""Each planted flaw is named in the user's units, and no finding claims what is not there."""

import re

import numpy as np
import pytest
import specimens
from scipy import signal, special

import rngaudit

INVENTED = r"obey|planes|repeats after|linear over|regular grid|LCG"
DEPENDENT = r"\blag\b|correlation|followed by|comes twice|in a row"


def octets(rng, n=60_000):
    return rng.integers(0, 256, n).astype(np.uint8)


def rolls(rng, chances=(1 / 6,) * 6, n=5000):
    return rng.choice(len(chances), n, p=chances) + 1


def put(values, places, new):
    values[places] = new(values) if callable(new) else new
    return values


def stale(rng, values, share):
    for place in np.flatnonzero(rng.random(len(values) - 1) < share):
        values[place + 1] = values[place]
    return values


def never_1_then_2(rng):
    """Every face is still as common as any other."""
    faces = rolls(rng)
    for place in range(1, len(faces)):
        if faces[place - 1] in (1, 4) and faces[place] in (2, 3):
            faces[place] = 3 if faces[place - 1] == 1 else 2
    return faces


def bits(rng, share, n=2**18):
    return np.packbits(rng.random(n) < share).tobytes()


def audit(source, **options):
    return rngaudit.audit(source, battery="quick", jobs=1, **options)


UNEVEN = {
    "few ones": (lambda rng: bits(rng, 0.02), r"[12]\.\d% are ones"),
    "hardly any ones": (lambda rng: bits(rng, 2e-4), r"0\.0\d+% are ones"),
    "short bit string": (lambda rng: (rng.random(3000) < 0.6) * 1, r"(5[89]|6[012])\.\d% are ones"),
    "one bit of bytes": (
        lambda rng: (octets(rng) | 8 * (rng.random(60_000) < 0.1).astype(np.uint8)).tobytes(),
        r"Bit 3 is 1 in 5[45]\.\d% of 60,000 bytes",
    ),
    "lost bytes": (lambda rng: octets(rng).tobytes().replace(b"\x11", b""), "never occurs.*0x11"),
    "loaded d8": (lambda rng: rolls(rng, [0.11] * 7 + [0.23]), r"2\d\.\d% are 8, where 12\.5%"),
    "heavy die": (lambda rng: rolls(rng, [0.02] * 5 + [0.9]), "% are 6"),
    "modulo bias": (lambda rng: octets(rng).astype(int) % 100, "are 0 to 55, where 56% is fair"),
    "error code": (
        lambda rng: put(specimens.sfc64(30_000, 1), np.s_[::97], 2**32 - 1).tobytes(),
        "0xffffffff occurs 310 times",
    ),
}

OTHERS = {
    "sticky bits": (
        lambda rng: np.packbits(np.cumsum(rng.random(2**18) < 0.05) % 2).tobytes(),
        r"change too seldom.* [45]\.\d% differ",
    ),
    "stale bytes": (lambda rng: stale(rng, octets(rng), 0.3).tobytes(), "repeat the byte before"),
    "sticky die": (lambda rng: stale(rng, rolls(rng), 0.15), "repeat the value before"),
    "shy pair": (never_1_then_2, "(1 is never followed by 2|4 is never followed by 3)"),
    "slow drift": (
        lambda rng: special.ndtr(signal.lfilter([0.141], [1, -0.99], rng.normal(size=20_000))),
        r"lag 1 have correlation 0\.9",
    ),
    "slow to start": (
        lambda rng: put(octets(rng), np.s_[:20_000], 0).tobytes(),
        r"offsets 0 to (19,999|20,000), 20,00\d bytes in a row are 0x00",
    ),
    "goes dead": (
        lambda rng: put(octets(rng), np.s_[6000:], 0).tobytes(),
        r"offsets (5,999|6,000) to 59,999, 54,00\d bytes in a row",
    ),
    "many dropouts": (
        lambda rng: put(octets(rng).reshape(-1, 20), np.s_[::100], 0).tobytes(),
        "the longest of 30 such runs",
    ),
    "stuck for a while": (
        lambda rng: put(octets(rng), np.s_[7000:7400], lambda a: a[7000:7400] | 8).tobytes(),
        r"offsets (6,99\d|7,000) to 7,[34]\d\d, bit 3 stays 1",
    ),
    "restart": (
        lambda rng: put(octets(rng), np.s_[20_000:30_000], lambda a: a[:10_000]).tobytes(),
        r"10,00\d bytes .* comes twice, at byte offsets 0 to .* and at byte offsets 20,000 to",
    ),
    "loaded for a while": (
        lambda rng: put(rolls(rng), np.s_[3000:3400], rolls(rng, [0.1] * 5 + [0.5], 400)),
        r"values (2,9|3,0)\d\d to 3,[34]\d\d, [45]\d\.\d% of the values are 6",
    ),
}


@pytest.mark.parametrize("name", [*UNEVEN, *OTHERS])
def test_the_planted_cause_is_named_and_drawn_and_nothing_is_invented(name):
    plant, cause = (UNEVEN | OTHERS)[name]
    result = audit(plant(np.random.default_rng(1)))
    assert result.verdict == "fail"
    assert re.search(cause, result.reason), result.reason
    rejections = [f for f in result.findings if f.status in ("fail", "structure")]
    assert next(f for f in rejections if f.summary in result.reason).figures
    never = f"{INVENTED}|{DEPENDENT}" if name in UNEVEN else INVENTED
    assert not [f.summary for f in rejections if re.search(never, f.summary)]


def test_a_die_has_no_bits():
    result = audit(rolls(np.random.default_rng(1), [0.2, 0.3, 0.2, 0.3]))
    assert not [f for f in result.findings if f.status == "fail" and re.search(r"it \d", f.summary)]


def test_low_digits_of_a_wide_range():
    values = np.random.default_rng(1).integers(1, 10**11, 5000) * 10
    assert "100% end in 0" in audit(values, range=(1, 10**12)).reason


def test_last_digits_of_decimals():
    rng = np.random.default_rng(1)
    millionths = rng.integers(0, 10**6, 5000)
    assert audit("\n".join(f"{k / 1e6:.6f}" for k in millionths).encode()).verdict == "pass"
    millionths[::10] += 7 - millionths[::10] % 10
    text = "\n".join(f"{k / 1e6:.6f}" for k in millionths)
    assert re.search(r"(1[89]|20)\.\d% end in 7 at 6 decimals", audit(text.encode()).reason)


def test_one_block_at_an_anchor_is_no_cycle():
    words = put(specimens.sfc64(9000, 1), np.s_[6000:6020], lambda words: words[4096:4116])
    result = audit(words)
    assert "20 words comes twice, at values 4,097 to 4,116 and at values 6,001" in result.reason
    assert not [f for f in result.findings if "stream repeats" in f.summary]


def test_modulo_bias_is_named_where_each_value_is_rare():
    values = np.random.default_rng(1).integers(0, 2**15, 50_000) % 10_000
    assert re.search(r"are 0 to 27\d\d, where", audit(values, range=(0, 9999)).reason)


def test_one_bad_line_is_named():
    rng = np.random.default_rng(1)
    table = rng.random((40, 5000)) < np.where(np.arange(40) == 17, 0.6, 0.5)[:, None]
    text = "".join("".join(map(str, row * 1)) + "\n" for row in table)
    assert "(line 18)" in audit(text.encode()).reason


@pytest.mark.parametrize("name", ["lcg32", "lcg64", "fibonacci-55"])
def test_a_recurrence_is_still_named_beside_a_stuck_bit(name):
    result = audit(specimens.FLAWED[name](30_000, 1) | 1)
    assert result.verdict == "fail"
    assert re.search(r"fall on|x\[n-24\] \+ x\[n-55\]", result.reason)


def test_a_stuck_low_bit_is_not_blamed_for_what_the_planes_do():
    result = audit("randu")
    assert "15 planes" in result.reason
    assert not [f.check for f in result.findings if "explained_by" in f.details]


def test_a_period_is_given_in_bytes():
    data = np.resize(octets(np.random.default_rng(1), 1001), 60_000)
    assert "(every 1,001 bytes)" in audit(data.tobytes()).reason


def test_uneven_values_have_no_correlation_in_the_classic_battery():
    result = rngaudit.audit(rolls(np.random.default_rng(1), [0.02] * 5 + [0.9]), battery="classic")
    (finding,) = (f for f in result.findings if f.family == "autocorrelation")
    assert abs(finding.statistic) < 0.06
    assert "correlation" not in finding.summary + result.reason


def test_a_lack_of_data_leads_the_reason():
    reason = rngaudit.audit(np.array([0.1, 0.2, 0.3, 0.4])).reason
    assert re.match(r"On 4 \w+, too little data for \d+ of \d+ checks", reason)


def test_a_pass_gives_the_entropy():
    result = audit(octets(np.random.default_rng(1)).tobytes())
    given = [f.details["entropy"] for f in result.findings if "entropy" in f.details]
    assert result.verdict == "pass"
    assert {entropy["symbol"]: round(entropy["shannon"], 1) for entropy in given} == {
        "bit": 1,
        "byte": 8,
    }


def test_a_flaw_of_the_whole_stream_goes_before_what_a_small_seed_leaves():
    result = rngaudit.audit("wu-30-19", battery="quick", seed=1)
    assert result.reason.startswith("Triples fall on 575,484 planes")
