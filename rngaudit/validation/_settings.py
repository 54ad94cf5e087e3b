"""The options of a validation, checked once."""

from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.distributions._float_formats import FORMATS, FloatFormat, format_of
from rngaudit.engine._judge import DEFAULT_ALPHA, checked_alpha
from rngaudit.validation._drawing import FEWEST_DRAWS, MOST_DRAWS, name_of

DEFAULT_SIZE = 1_000_000
DEFAULT_SEED = 1
DEFAULT_GENERATOR = "pcg64"
DEFAULT_BITS = 20


@dataclass(frozen=True)
class Settings:
    """Everything but the sampler and the target that decides a result."""

    seed: int
    size: int | None  # None: all of an array, or as many draws as suit the target
    alpha: float
    generator: Any = DEFAULT_GENERATOR
    bits: int = DEFAULT_BITS
    dtype: FloatFormat | None = None

    @staticmethod
    def checked(
        seed: Any, size: Any, alpha: Any, generator: Any, bits: Any, dtype: Any = None
    ) -> "Settings":
        if dtype is not None and format_of(dtype) is None:
            raise InputError(f"dtype is {dtype!r:.60}. Give one of {', '.join(FORMATS)}.")
        return Settings(
            DEFAULT_SEED if seed is None else whole_number("seed", seed, 0, 2**128),
            None if size is None else whole_number("size", size, FEWEST_DRAWS, MOST_DRAWS),
            checked_alpha(alpha),
            DEFAULT_GENERATOR if generator is None else generator,
            whole_number("bits", bits, 1, 64),
            None if dtype is None else format_of(dtype),
        )

    @property
    def generator_name(self) -> str:
        return self.generator if isinstance(self.generator, str) else name_of(self.generator)

    def rng(self) -> np.random.Generator:
        if isinstance(self.generator, str) and self.generator == DEFAULT_GENERATOR:
            return np.random.Generator(np.random.PCG64(self.seed))
        from rngaudit.sources.export._numpy_generator import numpy_generator

        return numpy_generator(self.generator, self.seed)

    def side_stream(self, key: int) -> np.random.Generator:
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=(key,)))

    def call(self, opening: str = "validate(sampler, target", **more: Any) -> str:
        options: dict[str, Any] = {
            "seed": self.seed,
            "size": self.size,
            "alpha": self.alpha,
            "bits": self.bits,
        }
        options |= {"dtype": self.dtype and self.dtype.name, **more}
        usual = {"alpha": DEFAULT_ALPHA, "bits": DEFAULT_BITS}
        listed = [f"{k}={v!r}" for k, v in options.items() if v not in (None, usual.get(k))]
        if self.generator_name != DEFAULT_GENERATOR:
            named = isinstance(self.generator, str)
            listed.append(f"generator={repr(self.generator) if named else 'generator'}")
        return f"rngaudit.{opening}, {', '.join(listed)})"


def whole_number(name: str, value: Any, low: int, high: int) -> int:
    is_whole = isinstance(value, Integral) or (isinstance(value, Real) and value % 1 == 0)
    if not is_whole or not low <= value <= high:
        most = f"{high:,}" if high < 2**64 else f"2**{high.bit_length() - 1}"
        raise InputError(f"{name} is {value!r:.60}. Give a whole number from {low} to {most}.")
    return int(value)
