"""The outcome of a check whose customary statistic is a standard normal score."""

from scipy import special

from rngaudit.checks._base import Outcome


def score_outcome(z: float, log_p: float, observed: str, expected: str) -> Outcome:
    """Shows the right tail of ``z`` and judges by ``log_p``, which may come from a safer law.

    ``observed`` is a sentence without its full stop, and ``expected`` the figure due in it.
    """
    return Outcome(
        summary=f"{observed}, where {expected} is expected (z = {z:.2f}).",
        statistic=z,
        log_p=log_p,
        log_p_shown=float(special.log_ndtr(-z)),
        details={"z": z},
    )
