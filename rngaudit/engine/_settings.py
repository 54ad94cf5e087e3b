"""The options of an audit, checked once."""

import os
import shlex
from collections.abc import Callable
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

from rngaudit.core._arithmetic import parse_integer, parse_size
from rngaudit.core._errors import InputError
from rngaudit.core._files import PathLike
from rngaudit.core._phrases import byte_size
from rngaudit.core._stream import Stream
from rngaudit.engine._battery import Battery, load_battery
from rngaudit.engine._choosing_lines import (
    Lines,
    cuts_sequences,
    line_numbers,
    with_lines,
    with_sequences,
)
from rngaudit.engine._judge import DEFAULT_ALPHA, checked_alpha
from rngaudit.engine._judge_rows import run_rows
from rngaudit.engine._runner import Run, run_battery
from rngaudit.sources._open import open_source
from rngaudit.sources._views import checked_view, viewed
from rngaudit.sources.ranges._rows import RowStream


@dataclass(frozen=True)
class Settings:
    """Everything but the source and the seed that decides an audit's result."""

    battery: Battery
    alpha: float = DEFAULT_ALPHA
    max_bytes: int | None = None
    reading: dict[str, Any] = field(default_factory=dict)  # format, bits, range, column
    min_bytes: int | None = None
    view: str | None = None
    adjustments: dict[str, Any] = field(default_factory=dict)  # already made to the battery

    @staticmethod
    def checked(
        battery: PathLike | Battery,
        alpha: float,
        max_bytes: int | str | None,
        *,
        min_bytes: int | str | None = None,
        only: Lines | None = None,
        sequence_bits: int | str | None = None,
        view: str | None = None,
        **reading: Any,
    ) -> "Settings":
        most, least = _size("max_bytes", max_bytes), _size("min_bytes", min_bytes)
        if most and least and least > most:
            raise InputError("--min-bytes is more than --max-bytes allows. Change one of them.")
        loaded = load_battery(battery)
        numbers = None if only is None else line_numbers(loaded, only)
        if sequence_bits is not None:
            sequence_bits = parse_integer(str(sequence_bits))
        loaded = with_lines(loaded, numbers) if numbers else loaded
        only = numbers and ",".join(map(str, numbers))
        return Settings(
            with_sequences(loaded, sequence_bits, unlimited=most is not None),
            checked_alpha(alpha),
            most,
            _given(reading),
            least,
            None if view is None else checked_view(view),
            _given({"only": only, "sequence_bits": sequence_bits}),
        )

    @property
    def options(self) -> dict[str, Any]:
        """Those that were given, besides the battery, alpha and max_bytes."""
        more = _given({"min_bytes": self.min_bytes, "view": self.view})
        return self.reading | self.adjustments | more

    def open(self, source: Any, seed: int | None) -> Stream:
        whole = any(map(cuts_sequences, self.battery.entries))  # as NIST's own program reads
        stream = open_source(source, seed=seed, whole=whole, **self.reading)
        return stream if self.view is None else viewed(stream, self.view)

    def run(self, stream: Stream, **running: Any) -> Run:
        run: Callable[..., Run] = run_rows if isinstance(stream, RowStream) else run_battery
        words, spare = divmod(self.max_bytes or 0, stream.word_bytes)
        found = run(
            stream,
            self.battery,
            alpha=self.alpha,
            max_words=None if self.max_bytes is None else words,
            spare_bytes=spare,
            min_words=-(-(self.min_bytes or 0) // stream.word_bytes),
            **running,
        )
        arrived = found.arrived * stream.word_bytes + len(stream.tail()) // 8
        failed = any(item.finding.status == "fail" for item in found.judged)
        if arrived < (self.min_bytes or 0) and not failed:
            raise InputError(
                f"{stream.name} ended after {byte_size(arrived)}, short of the "
                f"{byte_size(self.min_bytes or 0)} that --min-bytes asks for, and nothing in it "
                "failed. Check that whatever writes it ran to its end."
            )
        return found

    def command(self, source: Any, name: str, seed: int | None, **more: Any) -> str:
        """A shell line, or for a Python object a call, that repeats the audit."""
        options = {"battery": self.battery.name, "seed": seed, "max_bytes": self.max_bytes}
        alpha = None if self.alpha == DEFAULT_ALPHA else self.alpha
        options = _given(options | self.options | more | {"alpha": alpha})
        if not isinstance(source, str | os.PathLike):
            arguments = "".join(f", {key}={value!r}" for key, value in options.items())
            return f"rngaudit.audit(source{arguments})  # source: {name}"
        words = ["rngaudit", "audit", os.fspath(source)]
        for key, value in options.items():
            text = ":".join(map(str, value)) if isinstance(value, tuple | list) else str(value)
            words += [f"--{key.replace('_', '-')}", text]
        return shlex.join(words)


def _given(options: dict[str, Any]) -> dict[str, Any]:
    return {option: value for option, value in options.items() if value is not None}


def _size(option: str, size: int | str | None) -> int | None:
    size = parse_size(size) if isinstance(size, str) else size
    if size is not None and not (isinstance(size, Real) and 1 <= size < 2**63):
        raise InputError(f"{option} is {size!r:.60}. Give a positive size, such as 1GiB.")
    return None if size is None else int(size)
