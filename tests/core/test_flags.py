import numpy as np
import pytest

from rngaudit.core._flags import FLAGS, flagged_places, flags_and_places


@pytest.mark.parametrize("share", [0, 0.002, 0.3, 1])
@pytest.mark.parametrize("count", [0, 1, 65, FLAGS - 1, FLAGS])
def test_places_agree_with_numpy(share, count):
    flags, places = flags_and_places()
    flags[:] = np.random.default_rng(count).random(FLAGS) < share
    expected = np.flatnonzero(flags[:count]).tolist()
    assert places[: flagged_places(flags, count, places)].tolist() == expected
