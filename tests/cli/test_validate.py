import functools
import shlex

import numpy as np
import pytest

from rngaudit import InputError
from rngaudit.cli import _validate_sources
from rngaudit.samplers._catalogue import CATALOGUE

validate_sources = functools.partial(_validate_sources.validate_sources, size=2000)
GAMMA = "gamma(1.3, scale=2)"


def test_no_names_means_every_built_in_sampler():
    steps = []
    results = validate_sources([], progress=lambda *step: steps.append(step))
    assert [result.source for result in results] == list(CATALOGUE)
    assert steps[-1] == (len(CATALOGUE), len(CATALOGUE))
    by_name = {result.source: result.details for result in results}
    assert [name for name in by_name if by_name[name]["known_approximation"]] == ["sum-of-12"]
    assert by_name["polar"]["expected_acceptance_rate"] == pytest.approx(np.pi / 4)
    assert all(r.verdict == "pass" for r in results if r.source != "sum-of-12")


def test_each_sampler_runs_on_each_generator():
    results = validate_sources(
        ["uniform", "poisson(3)"], generators=["pcg64", "randu"], size=90_000
    )
    assert [result.details["generator"] for result in results] == ["pcg64", "randu"] * 2
    assert [result.verdict for result in results[:3]] == ["pass", "fail", "pass"]
    line = "rngaudit validate 'poisson(3)' --generator randu --seed 1 --size 90000"
    assert shlex.split(results[3].provenance["command"]) == shlex.split(line)


@pytest.mark.parametrize("style", ["%.1f", "%.6f", "%.3g", "%.17g", "%.0f"])
def test_printed_decimals_are_part_of_the_null(tmp_path, style):
    rng = np.random.default_rng(1)
    np.savetxt(tmp_path / "sound.txt", rng.gamma(1.3, 2, 20_000), style)
    np.savetxt(tmp_path / "faulty.txt", rng.gamma(1.5, 2, 20_000), style)
    names = [str(tmp_path / "sound.txt"), str(tmp_path / "faulty.txt")]
    results = validate_sources(names, target=GAMMA, size=None)
    assert [(r.verdict, r.words) for r in results] == [("pass", 20_000), ("fail", 20_000)]


def test_samplers_and_targets_from_python():
    [result] = validate_sources(
        ["py:validation.more_cases:normal"], target="py:validation.more_cases:NORMAL"
    )
    assert (result.source, result.verdict) == ("py:validation.more_cases:normal", "pass")


@pytest.mark.parametrize(
    ("names", "options", "message"),
    [
        (["polar", "polr"], {}, "Did you mean 'polar'"),
        (["polar"], {"generators": ["pcg64", "rando"]}, "Did you mean 'randu'"),
        (["polar"], {"generators": ["-"]}, "Standard input"),
        (["polar"], {"target": "gamma(-1)"}, "invalid parameters"),
        (["polar", "missing.txt"], {"target": GAMMA}, "does not exist"),
        (["polar", "py:validation.more_cases:normal"], {}, "--target"),
        (["py:random:random"], {"target": "uniform", "generators": ["randu"]}, "no generator"),
        ([], {"target": GAMMA}, "needs a sampler"),
        ([], {"size": 5}, "size is 5"),
    ],
)
def test_mistakes_are_found_before_any_work(names, options, message):
    with pytest.raises(InputError, match=message):
        validate_sources(names, progress=lambda *_: pytest.fail("work began"), **options)


@pytest.mark.parametrize(
    ("target", "style", "draw"),
    [
        ("permutations(5)", "%d", lambda rng: rng.random((2000, 5)).argsort()),
        (
            "multinomial(9, [0.2, 0.3, 0.5])",
            "%d",
            lambda r: r.multinomial(9, [0.2, 0.3, 0.5], 2000),
        ),
        ("dirichlet([1, 2, 3, 4])", "%.4f", lambda rng: rng.dirichlet([1, 2, 3, 4], 2000)),
        (
            "uniform_direction(2)",
            "%.5g",
            lambda r: np.sin(r.random((2000, 1)) * 2 * np.pi + [0, np.pi / 2]),
        ),
        ("norm([0, 5])", "%.2f", lambda rng: rng.normal([0, 5], 1, (2000, 2))),
    ],
)
def test_rows_are_read_as_vectors_when_the_target_needs_them(tmp_path, target, style, draw):
    rows = draw(np.random.default_rng(1))
    np.savetxt(tmp_path / "sound.csv", rows, style, delimiter=",")
    np.savetxt(tmp_path / "faulty.csv", np.sort(rows)[:, ::-1], style, delimiter=",")
    names = [str(tmp_path / name) for name in ("sound.csv", "faulty.csv")]
    results = validate_sources(names, target=target)
    assert [(result.verdict, result.words) for result in results] == [
        ("pass", 2000),
        ("fail", 2000),
    ]
