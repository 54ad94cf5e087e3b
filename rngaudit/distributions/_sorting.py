"""Sorting a sample and keeping its order, faster than ``argsort``."""

import numpy as np

from rngaudit.distributions._rounding import Values


def sorted_order(values: Values) -> tuple[Values, Values]:
    """The indices that sort the values, and the values in that order."""
    index_bits = len(values).bit_length()
    if values.dtype.kind == "f":
        bits = values.astype(float, copy=False).view(np.int64)
        keys = bits ^ ((bits >> 63) & (2**63 - 1))
        keys &= -1 << index_bits
    else:
        span = int(values.max()) - int(values.min())
        offsets = values - values.min()
        if span < 2**16:  # numpy sorts these by radix
            order = np.argsort(offsets.astype(np.min_scalar_type(span)), kind="stable")
            return order, values.take(order)
        dropped = max(span.bit_length() + index_bits - 64, 0)
        keys = offsets.astype(np.uint64) >> dropped << index_bits
    # Each index rides in the low bits of its key. The few values that this leaves level are
    # then put right by a sort that is quick on runs.
    keys |= np.arange(len(values), dtype=keys.dtype)
    keys.sort()
    keys &= (1 << index_bits) - 1
    order = keys.view(np.int64)
    ordered = values.take(order)
    if (ordered[1:] < ordered[:-1]).any():
        mended = np.argsort(ordered, kind="stable")
        return order.take(mended), ordered.take(mended)
    return order, ordered
