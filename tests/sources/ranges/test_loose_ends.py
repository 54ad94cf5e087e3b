"""The ends of a grid that are put in at random."""

import numpy as np

from rngaudit.sources._open import open_source


def test_two_streams_do_not_get_their_ends_in_the_same_places():
    def zeros(seed):
        stream = open_source(np.random.default_rng(seed).integers(0, 10_001, 2**20) / 10_000)
        words = stream.read(2**20)
        assert "counted as no evidence" in stream.notes[-1]
        return words == 0

    assert np.count_nonzero(zeros(1) & zeros(2)) <= 3  # 0.01 are expected
