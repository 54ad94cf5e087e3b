"""Large whole numbers as people write them."""

import math

_LONGEST_IN_FULL = 10**15


def parameter_text(number: int) -> str:
    """Exact, and short for a number near a power of two: 2^31, 2^31-1, 65539."""
    exponent = round(math.log2(number)) if number > 0 else 0
    excess = number - 2**exponent
    if exponent < 20 or abs(excess) > 999:
        return str(number)
    return f"2^{exponent}{excess:+}" if excess else f"2^{exponent}"


def count_text(number: int) -> str:
    """A count for a sentence: 15, 2^29, 2^31-2, 3,000,017, about 2^191.0."""
    text = parameter_text(number)
    if "^" in text:
        return text
    return f"{number:,}" if number < _LONGEST_IN_FULL else f"about 2^{math.log2(number):.1f}"
