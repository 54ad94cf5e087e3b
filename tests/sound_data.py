"""Sound data as people save it, over random ranges, grids, widths, dtypes and precisions."""

import numpy as np

SIZES = (40, 300, 2000, 20_000, 150_000)
GRIDS = (3, 6, 20, 50, 100, 255, 256, 360, 500, 1000, 1024, 2000, 10**4, 32767, 10**6, 2**24)
RANGES = [(1, 2), (-1, 1), (10, 20), (0, 100), (5, 100), (-180, 180), (0, 2 * np.pi), (0, 1e-9)]


def pick(rng, choices):
    return choices[rng.integers(len(choices))]


def as_text(values, form):
    return "\n".join(form % value for value in values.tolist()).encode()


def sound_floats(rng, size):
    bounds = pick(rng, [None] * 8 + RANGES + [tuple(np.sort(rng.normal(0, 30, 2)).round(2))] * 3)
    low, high = bounds or (0, 1)
    uniforms, grid = rng.random(size), None
    if rng.random() < 0.6:
        points = pick(rng, [pick(rng, GRIDS), int(2 ** rng.uniform(1.6, 34))])
        first, last, shift = pick(rng, [(0, 0, 0), (0, 1, 0), (1, 1, 0), (1, 0, 0), (0, 0, 0.5)])
        uniforms = (rng.integers(first, points + last, size) + shift) / points
        grid = (points, first, last, shift)
    dtype = pick(rng, ["f8", "f8", "f8", "f4", "f4", "f2"])
    values = (low + (high - low) * uniforms).astype(dtype)
    digits = int(rng.integers(2, 18))
    form = pick(rng, [None, None, "%r", f"%.{digits}f", f"%.{digits}f", f"%.{digits + 1}g", "%e"])
    if (form and dtype == "f2") or (high < 1e-6 and form and form.endswith("f")):
        form = None
    source = as_text(values, form) if form else values
    if all(float(x).is_integer() for x in (source[:999].split()[:-1] if form else values[:99])):
        return sound_floats(rng, size)  # these are integers, for which a range means more
    return source, {"range": bounds}, (size, bounds, grid, dtype, form)


def sound_integers(rng, size):
    dtype = np.dtype(pick(rng, ["u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8"]))
    limits, bits = np.iinfo(dtype), int(rng.integers(2, 8 * dtype.itemsize + 1))
    span = pick(rng, [2**bits, max(int(2 ** (bits - rng.random())), 2)])
    low = pick(rng, [0, 1, -(span // 2), int(rng.integers(-100, 1000))])
    low = min(max(low, limits.min), limits.max + 1 - span)
    values = rng.integers(low, low + span - 1, size, dtype, endpoint=True)
    options = pick(rng, [{}, {}, {"range": (low, low + span - 1)}])
    if span == 2**bits and low in (0, -(span // 2)) and rng.random() < 0.5:
        options = {"bits": bits}
    form = pick(rng, ["array", "text", "raw"])
    source = {"array": values, "text": as_text(values, "%d"), "raw": values.tobytes()}[form]
    options |= {"format": f"u{8 * dtype.itemsize}"} if form == "raw" else {}
    return source, options, (size, low, span, dtype.name, form, options)


def sound_case(seed, sizes=SIZES):
    """A source, the options for it, and how it was made."""
    rng = np.random.default_rng(seed)
    return pick(rng, [sound_floats, sound_floats, sound_integers])(rng, pick(rng, sizes))
