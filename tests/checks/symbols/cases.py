import numpy as np
import specimens
from checks.defects import N, skewed
from harness import Case, sound


def changed(places, change):
    def words():
        out = sound(N)
        out[places] = change(out[places])
        return out

    return words


def stale_bytes():
    data = sound(N).astype(">u4").view(np.uint8)
    data[1::40] = data[::40]
    return data.view(">u4").astype(np.uint32)


CASES = {
    "bit-balance": Case(lambda: specimens.biased_bit(13, 0.2)(N, 1), may_skip=True),
    "symbol-frequency": Case(skewed, replicates=150, searches=True),
    "common-value": Case(changed(np.s_[::10_000], np.zeros_like), replicates=60, searches=True),
    "low-digits": Case(
        changed(np.s_[::10], lambda words: words // 10 * 10), replicates=60, searches=True
    ),
    "symbol-neighbours": Case(stale_bytes, may_skip=True),
    "symbol-pairs": Case(stale_bytes, replicates=100, searches=True, may_skip=True),
    "byte-pi": Case(skewed, may_skip=True),
    "local-bias": Case(
        changed(np.s_[9000:9100], lambda words: words | 0xFF), replicates=100, searches=True
    ),
    "long-runs": Case(changed(np.s_[9000:9003], np.zeros_like), replicates=100, searches=True),
    "stuck-bits": Case(
        changed(np.s_[9000:9100], lambda words: words | 32),
        replicates=100,
        searches=True,
        may_skip=True,
    ),
    "copies": Case(
        changed(np.s_[9000:9100], lambda _: sound(N)[50:150]), replicates=30, searches=True
    ),
}
