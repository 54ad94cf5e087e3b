"""What a campaign is asked to do, checked before any work."""

from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any, Literal

from rngaudit.checks._base import ENDLESS
from rngaudit.core._errors import InputError, unknown_name
from rngaudit.engine._battery import battery_names, parse_battery
from rngaudit.engine._settings import Settings
from rngaudit.generators._base import whole_number

SPLITS = ("seeds", "spawn", "jumped")
_MOST_SEEDS = 100_000
_MOST_STREAMS = 1024


@dataclass(frozen=True)
class Plan:
    """Everything but the sources that decides a campaign's results."""

    settings: Settings
    kind: Literal["seeds", "streams"]
    count: int
    seed: int = 1  # the first one
    split: str = "seeds"  # how the streams are made

    @staticmethod
    def checked(settings: Settings, seed: Any, seeds: Any, streams: Any, split: Any) -> "Plan":
        _require_an_end(settings)
        first = 1 if seed is None else whole_number("seed", seed)
        if seeds is not None and streams is not None:
            raise InputError("--seeds and --streams are two campaigns. Run them one at a time.")
        if seeds is not None:
            if split is not None:
                raise InputError("--split says how streams are made, so it needs --streams K.")
            return Plan(settings, "seeds", _count("seeds", seeds, 1, _MOST_SEEDS), first)
        if split is not None and split not in SPLITS:
            raise unknown_name("split", str(split), SPLITS)
        count = _count("streams", streams, 2, _MOST_STREAMS)
        return Plan(settings, "streams", count, first, split or "seeds")

    @property
    def seeds(self) -> range:
        return range(self.seed, self.seed + self.count)

    def command(self, source: Any, name: str) -> str:
        options = {self.kind: self.count, "split": None if self.split == "seeds" else self.split}
        return self.settings.command(source, name, self.seed, **options)

    @property
    def built_in(self) -> str | None:
        name = self.settings.battery.name
        return name if name in battery_names() else None

    def with_battery(self, saved: dict[str, Any]) -> "Plan":
        """The same plan, with the battery that a checkpoint holds under the same name."""
        table = {"check" if key == "checks" else key: value for key, value in saved.items()}
        battery = parse_battery(self.settings.battery.name, table)
        return replace(self, settings=replace(self.settings, battery=battery))

    def as_saved(self) -> dict[str, Any]:
        """What a checkpoint must agree on. A battery counts by its content, not by its path."""
        settings = self.settings
        return {
            "seed": self.seed,
            self.kind: self.count,
            "split": self.split,
            "alpha": settings.alpha,
            "max-bytes": settings.max_bytes,
            **{key.replace("_", "-"): _as_text(value) for key, value in settings.options.items()},
            "battery": settings.battery.as_table(),
        }


def _as_text(value: Any) -> str:
    return ":".join(map(str, value)) if isinstance(value, tuple | list) else str(value)


def _count(name: str, value: Any, low: int, high: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise InputError(f"{name} is {value!r:.40}. Give a whole number from {low} to {high:,}.")
    return int(value)


def _require_an_end(settings: Settings) -> None:
    battery = settings.battery
    if battery.mode == "open-ended" and battery.max_words == ENDLESS and not settings.max_bytes:
        raise InputError(
            f"The battery {battery.name!r} reads until a check fails, so a campaign would never "
            "end. Give --max-bytes, such as 1GiB for each run."
        )
