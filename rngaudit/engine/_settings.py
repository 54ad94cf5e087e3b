"""The options of an audit, checked once."""

import os
import shlex
from dataclasses import dataclass, field
from typing import Any

from rngaudit.core._arithmetic import parse_size
from rngaudit.core._errors import InputError
from rngaudit.core._files import PathLike
from rngaudit.core._stream import Stream
from rngaudit.engine._battery import Battery, load_battery
from rngaudit.engine._judge import DEFAULT_ALPHA, checked_alpha
from rngaudit.engine._runner import Run, run_battery
from rngaudit.sources._open import open_source


@dataclass(frozen=True)
class Settings:
    """Everything but the source and the seed that decides an audit's result."""

    battery: Battery
    alpha: float = DEFAULT_ALPHA
    max_bytes: int | None = None
    reading: dict[str, Any] = field(default_factory=dict)  # format, bits, range, column

    @staticmethod
    def checked(
        battery: PathLike | Battery, alpha: float, max_bytes: int | str | None, **reading: Any
    ) -> "Settings":
        if isinstance(max_bytes, str):
            max_bytes = parse_size(max_bytes)
        if max_bytes is not None and not 1 <= max_bytes < 2**63:
            raise InputError(f"max_bytes is {max_bytes!r}. Give a positive size, such as 1GiB.")
        return Settings(
            load_battery(battery),
            checked_alpha(alpha),
            None if max_bytes is None else int(max_bytes),
            {option: value for option, value in reading.items() if value is not None},
        )

    def open(self, source: Any, seed: int | None) -> Stream:
        return open_source(source, seed=seed, **self.reading)

    def run(self, stream: Stream, **running: Any) -> Run:
        words = None if self.max_bytes is None else self.max_bytes // stream.word_bytes
        return run_battery(stream, self.battery, alpha=self.alpha, max_words=words, **running)

    def command(self, source: Any, name: str, seed: int | None, **more: Any) -> str:
        """A shell line, or for a Python object a call, that repeats the audit."""
        options: dict[str, Any] = {"battery": self.battery.name, "seed": seed}
        options["max_bytes"] = self.max_bytes
        options |= (
            self.reading | more | ({} if self.alpha == DEFAULT_ALPHA else {"alpha": self.alpha})
        )
        options = {key: value for key, value in options.items() if value is not None}
        if not isinstance(source, str | os.PathLike):
            arguments = "".join(f", {key}={value!r}" for key, value in options.items())
            return f"rngaudit.audit(source{arguments})  # source: {name}"
        words = ["rngaudit", "audit", os.fspath(source)]
        for key, value in options.items():
            text = ":".join(map(str, value)) if isinstance(value, tuple | list) else str(value)
            words += [f"--{key.replace('_', '-')}", text]
        return shlex.join(words)
