"""The samplers that have a name."""

from collections.abc import Callable

from rngaudit._errors import unknown_name
from rngaudit.samplers._base import Sampler
from rngaudit.samplers._continuous import Exponential
from rngaudit.samplers._normal import BoxMuller, NormalRejection, Polar, SumOf12

CATALOGUE: dict[str, Callable[[], Sampler]] = {
    "exponential": Exponential,
    "box-muller": BoxMuller,
    "polar": Polar,
    "normal-rejection": NormalRejection,
    "sum-of-12": SumOf12,
}


def named_sampler(text: str) -> Sampler:
    if text not in CATALOGUE:
        raise unknown_name("sampler", text, CATALOGUE)
    return CATALOGUE[text]()
