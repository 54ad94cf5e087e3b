"""The base of checks that only compare values with each other."""

from dataclasses import dataclass

from rngaudit.checks._base import parameter
from rngaudit.checks._fields import FieldCheck

FEWEST_BITS = 12
_ENOUGH_BITS = 17


@dataclass(kw_only=True)
class OrdinalCheck(FieldCheck):
    """A field that runs past the end of the word is cut there, if that leaves ties rare."""

    s: int = parameter(32, FEWEST_BITS, 32)

    def usable_width(self) -> int:
        real = self.origin.bits - self.drop
        return min(self.s, real if real >= _ENOUGH_BITS else max(32 - self.drop, _ENOUGH_BITS))
