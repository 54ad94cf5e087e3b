"""What a sampler returns, as a numpy array. torch and JAX are recognised, never imported."""

from typing import Any

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.distributions._float_formats import BFLOAT16, FloatFormat, format_of
from rngaudit.distributions._rounding import Values


def to_numpy(thing: Any) -> Any:
    """An array of any library as numpy's. Anything else is left as it is."""
    if hasattr(thing, "detach") and hasattr(thing, "cpu"):
        thing = thing.detach().cpu()
        return (thing.float() if _is_bfloat16(thing) else thing).numpy()
    if _is_bfloat16(thing):
        return np.asarray(thing).astype(np.float32)
    if hasattr(thing, "__array__") and not isinstance(thing, np.ndarray | np.generic):
        return np.asarray(thing)  # np.array would pass copy=, which some warn about
    return thing


def _is_bfloat16(thing: Any) -> bool:
    return format_of(getattr(thing, "dtype", None)) is BFLOAT16


def as_array(returned: Any, subject: str) -> tuple[Values, FloatFormat | None]:
    """A copy, as a sampler may reuse its buffer, and its format if the copy's dtype is wider."""
    if type(returned) is np.ndarray and returned.dtype.kind != "V":
        return returned.copy(), None
    if isinstance(returned, np.ma.MaskedArray) and np.ma.is_masked(returned):
        if returned.dtype.kind not in "biuf":
            raise InputError(f"{subject} gave the wrong type: masked {returned.dtype}. Fill it.")
        return np.ma.filled(returned.astype(float), np.nan), None
    is_list = isinstance(returned, list | tuple) and len(returned) > 0
    first = returned[0] if is_list else returned
    try:
        foreign_items = is_list and to_numpy(first) is not first
        values = np.array(list(map(to_numpy, returned)) if foreign_items else to_numpy(returned))
    except Exception as error:
        if is_list and isinstance(error, ValueError):
            fault = "gave the wrong shape: its values differ in length"
            raise InputError(f"{subject} {fault}. Give one kind of value.") from None
        raise InputError(
            f"{subject} gave the wrong type: numpy cannot read its {type(returned).__name__} "
            f"({type(error).__name__}: {str(error).rstrip('.')}). Give a numpy array."
        ) from error
    if is_list and values.dtype == float and all(type(item) is int for item in returned):
        return np.array(returned, dtype=object), None  # numpy would drop digits beyond 2**63
    return values, BFLOAT16 if _is_bfloat16(first) else None
