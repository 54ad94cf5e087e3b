import numpy as np
import pytest

from rngaudit import generator
from rngaudit.results._close_up import close_up, pairs_apart


@pytest.mark.parametrize("size", [10, 1000, 3000, 5000, 200_000])
def test_independent_values_get_no_picture(size):
    assert not any(close_up(np.random.default_rng(seed).random(size)) for seed in range(4))


def test_a_slice_through_randus_triples_shows_lines():
    figure = close_up(generator("randu").uniforms(200_000))
    assert figure["title"].startswith("Successive triples whose")
    left, right, bottom, top = figure["window"]
    counts, _, _ = np.histogram2d(figure["x"], figure["y"], 20, [[left, right], [bottom, top]])
    assert counts.sum() > 0.99 * len(figure["x"]) > 1000
    assert (counts == 0).mean() > 0.3  # independent points would leave 1% of these cells empty


def test_a_link_between_neighbours_is_shown_as_pairs():
    values = np.random.default_rng(1).random(20_000)
    values[1::2] = 1 - values[::2]
    figure = close_up(values)
    assert figure["title"] == "Successive pairs"
    assert np.allclose(np.add(figure["x"], figure["y"]), 1, atol=1e-5)


def test_values_that_return_after_a_lag_fill_the_diagonal():
    values = np.tile(np.random.default_rng(1).random(9001), 2)
    table = np.array(pairs_apart(values, 9001)["values"])
    assert np.trace(table[::-1]) == table.sum() == 9001
