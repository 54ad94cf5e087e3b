"""A long array of numbers may be samples from a reference, or weights. It is never guessed."""

import math

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.distributions._rounding import Values

_REJECTED = 3.0  # Kolmogorov's distance, in its own units; p is 3e-8


def reading_of(array: Values, drawn: Values) -> str:
    """A note if the draws could be indices into the array. InputError if they seem to be."""
    numeric = all(part.ndim == 1 and part.dtype.kind in "iuf" for part in (array, drawn))
    if not (numeric and array.min() >= 0 and 0 < array.sum(dtype=float) < math.inf):
        return ""
    if not (drawn.min() >= 0 and drawn.max() <= len(array)) or (drawn % 1).any():
        return ""
    indices = np.arange(len(array) + 1)
    seen = np.bincount(drawn.astype(np.intp), minlength=len(indices)).cumsum() / len(drawn)
    as_samples = np.sort(np.rint(array)).searchsorted(indices, "right") / len(array)
    as_weights = np.append(array.cumsum(dtype=float) / array.sum(dtype=float), 1)
    off_samples, off_weights = (np.abs(seen - cdf).max() for cdf in (as_samples, as_weights))
    rejected = off_samples > _REJECTED * math.sqrt(1 / len(array) + 1 / len(drawn))
    if rejected and (off_weights < off_samples or (array % 1).any()):
        raise InputError(
            f"The target's {len(array):,} numbers do not sum to 1, and the draws look like indices "
            "into them. If they are weights, give rngaudit.targets.weights(w). If they are "
            "samples, the sampler does not match them."
        )
    return (
        f"The target's {len(array):,} numbers were read as samples from a reference. "
        "If they are weights, give rngaudit.targets.weights(w)."
    )
