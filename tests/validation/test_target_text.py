import contextlib
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from rngaudit import InputError
from rngaudit.validation._target_kinds import resolve_target
from rngaudit.validation._target_text import parse_target


@pytest.mark.parametrize(
    ("text", "law"),
    [
        ("gamma(1.3, scale=2)", stats.gamma(1.3, scale=2)),
        (" scipy.stats.gamma(a=13/10, scale=1 / 5.6) ", stats.gamma(1.3, scale=1 / 5.6)),
        ("norm", stats.norm()),
        ("Normal(-1e3, sqrt(2))", stats.norm(-1000, math.sqrt(2))),
        ("randint(0, 2^31 - 1)", stats.randint(0, 2**31 - 1)),
        ("uniform(-pi, 2*pi)", stats.uniform(-math.pi, 2 * math.pi)),
        ("truncnorm(0, inf)", stats.halfnorm()),
    ],
)
def test_text_means_what_it_does_in_python(text, law):
    assert parse_target(text).ppf([0.1, 0.9]) == pytest.approx(law.ppf([0.1, 0.9]))


def test_tables_and_vectors():
    assert parse_target("{'a': 1/4, 2: 0.75}") == {"a": 0.25, 2: 0.75}
    assert parse_target("[0.5, 0.5]") == [0.5, 0.5]
    assert parse_target("multivariate_normal([0, 1], [[2, 1], [1, 2]])").cov[0, 1] == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("gama(2)", "Did you mean 'gamma'"),
        ("gamma", "needs its parameters"),
        ("gamma(1, shape=2)", "unexpected keyword"),
        ("gamma(-1)", "invalid parameters"),
        ("gamma(1", "Cannot read"),
        ("", "Cannot read"),
        ("norm(1/0)", "division by zero"),
        ("norm(9**9**9)", "invalid"),
        ("norm((-1)**0.5)", "not a real number"),
        ("norm(" + "-" * 100 + "1)", "nested"),
        ("norm(" + "1+" * 2000 + "1)", "limit of 2,000"),
        ("norm('1')", "must be numbers"),
        ("kstest([1], [2])", "Unknown distribution"),
        ("multivariate_normal([0, 0], [[1, 2], [2, 1]])", "invalid"),
        ("uniform_direction(10**12)", "dimensions"),
    ],
)
def test_bad_text_is_refused_with_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        resolve_target(text)


def test_nothing_is_run(tmp_path):
    for text in ("open({!r}, 'w')", "norm(open({!r}, 'w'))", "norm(1).rvs(open({!r}, 'w'))"):
        with pytest.raises(InputError):
            parse_target(text.format(str(tmp_path / "made")))
    assert not list(tmp_path.iterdir())


NAMES = ["norm", "gamma", "binom", "randint", "hypergeom", "zipf", "poisson_binom", "dirichlet"]
NAMES += ["multinomial", "multivariate_normal", "multivariate_t", "uniform_direction", "x.y", ""]
ATOMS = [
    "0",
    "1",
    "-2",
    "0.5",
    "1e308",
    "2**70",
    "2**999",
    "inf",
    "inf-inf",
    "[]",
    "[1, 2]",
    "[[1]]",
]
ATOMS += ["log(0)", "None", "*[1]", "**{}", "loc=1", "scale=[0]", "seed=-1", "'a'", "1j", "{1: 1}"]
CALLS = st.builds(
    lambda name, arguments: f"{name}({', '.join(arguments)})",
    st.sampled_from(NAMES),
    st.lists(st.sampled_from(ATOMS), max_size=4),
)


@settings(derandomize=True, deadline=None, max_examples=400, database=None)
@given(CALLS | st.text(max_size=30) | st.text("norm()[]{}:,=*-+/.e0129 ", max_size=30))
def test_any_text_gives_a_target_or_a_clear_error(text):
    with contextlib.suppress(InputError):
        assert resolve_target(text).name
