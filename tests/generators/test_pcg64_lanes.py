import numpy as np

from rngaudit.generators import _pcg64_lanes


def test_lanes_give_numpys_words_however_they_are_read(monkeypatch):
    monkeypatch.setattr(_pcg64_lanes, "_WORTH_A_KERNEL", 100)
    stream = _pcg64_lanes.Pcg64Stream("pcg64", np.random.PCG64(5))
    sizes = [77, 60, 1, 0, 255, 256, 3, 100_000, 5, 513]
    words = np.concatenate([stream.read(size) for size in sizes])
    assert np.array_equal(words, np.random.PCG64(5).random_raw(sum(sizes)))
