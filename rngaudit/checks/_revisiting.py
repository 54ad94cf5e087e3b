"""A window check that looks again later in the stream, and says where its flaw holds."""

import math
from dataclasses import dataclass, replace

from rngaudit.checks._base import BlockCheck, Check, Outcome, WindowCheck
from rngaudit.checks._search import Latest
from rngaudit.checks.laws._tails import among
from rngaudit.core._block import Block, Origin
from rngaudit.core._phrases import lowered

MOST_LOOKS = 64
_LOG_FOUND = math.log(1e-9)  # these two only choose the wording
_LOG_ABSENT = math.log(1e-4)


@dataclass
class _Window:
    block: Block
    outcomes: list[Outcome] | None = None

    @property
    def stop(self) -> int:
        return self.block.offset + len(self.block)


def _extended(held: Block, more: Block) -> Block:
    """A copy, as a slice would keep a whole block alive."""
    joined = Block.join([held, more]) if len(held) else more
    return Block(joined.values.copy(), joined.origin, joined.offset)


class Revisited(BlockCheck):
    """Looks at the first window and the last, and then at those that start at powers of two.

    The p-value is Bonferroni's over ``looks`` windows. A flaw that one report found stays found.
    """

    def __init__(self, check: WindowCheck, until: int, looks: int) -> None:
        described = (*Check.__annotations__, "parts", "work")
        vars(self).update({key: getattr(check, key) for key in described})
        self._check, self._until, self._looks = check, until, looks

    def start(self, origin: Origin) -> None:
        super().start(origin)
        self._check.start(origin)
        self._size = self._check.wanted
        self._windows: dict[int, _Window] = {}  # by their start, from that of the first
        self._latest = Latest(self._size)
        self._found: list[_Window] = []

    @property
    def wanted(self) -> int:
        # A known recurrence is the same throughout.
        return self._size if self.origin.generator else max(self._until, self._size)

    @property
    def examined(self) -> int:
        return min(super().examined, self._looks * vars(self).get("_size", 0))

    def absorb(self, block: Block) -> None:
        end = self.seen + len(block)
        first_power = max(self._size - 1, self.seen - self._size).bit_length()
        for start in (0, *(2**k for k in range(first_power, (end - 1).bit_length()))):
            if len(block) and start + self._size > self.seen:
                piece = block[max(start - self.seen, 0) : start + self._size - self.seen]
                held = self._windows[start].block if start in self._windows else piece[:0]
                self._windows[start] = _Window(_extended(held, piece))
        self._latest.add(block)

    def report(self) -> list[Outcome]:
        self.require(self._check.needed)
        first, *later = self._windows.values()
        later = [window for window in later if len(window.block) == self._size]
        chosen = [first]
        if self.seen >= self._size + self._check.needed:
            length = min(self._size, self.seen - self._size)
            last = _Window(self._latest.block[-length:])
            later = [*(window for window in later if window.stop < last.stop), last]
            chosen += later[1 - self._looks :]
        chosen = sorted(chosen + self._found, key=lambda window: window.stop)
        outcomes = [self._outcome(part, chosen, later) for part in range(len(self.parts))]
        parts = range(len(self.parts))
        found = [w for w in chosen[1:] if any(self._log_p(w, p) < _LOG_FOUND for p in parts)]
        self._found = found[:1]
        return outcomes

    def _log_p(self, window: _Window, part: int) -> float:
        window.outcomes = window.outcomes or self._check.analyse(window.block)
        return window.outcomes[part].log_p or 0.0

    def _outcome(self, part: int, chosen: list[_Window], later: list[_Window]) -> Outcome:
        logs = [self._log_p(window, part) for window in chosen]
        found = [window for window, log in zip(chosen, logs, strict=True) if log < _LOG_FOUND]
        candidates = found or [chosen[logs.index(min(logs))]]
        failing = (w for w in candidates if w.outcomes and w.outcomes[part].on_reject == "fail")
        shown = next(failing, candidates[0])
        assert shown.outcomes is not None
        outcome = shown.outcomes[part]
        if len(chosen) == 1:
            return outcome
        tries = min(len(chosen), self._looks)
        outcome = replace(outcome, log_p=among(min(logs), tries), log_p_shown=None)
        if "where" in outcome.details:
            return outcome
        text = outcome.flaw_in_part or outcome.flaw or outcome.summary
        if max(logs) < _LOG_ABSENT:
            where = f"at the start and again from {self._place(chosen[-1].block.offset)}"
            outcome.flaw = f"{outcome.flaw or outcome.summary} It was seen {where}."
        else:
            where = self._extent(part, shown, chosen[0], later)
            outcome.flaw = f"{where}, {lowered(text)}"
            outcome.details = outcome.details | {"where": where}
        return outcome

    def _extent(self, part: int, shown: _Window, first: _Window, later: list[_Window]) -> str:
        if shown is not first:
            stretch = self._stretch(shown.block.offset, shown.stop)
            absent = self._log_p(first, part) >= _LOG_ABSENT
            return f"In {stretch}" + ", though not at the start" * absent
        if self._log_p(first, part) >= _LOG_ABSENT:
            return "In the opening"  # no window is analysed to see a flaw end that never showed
        for window in later:
            if self._log_p(window, part) >= _LOG_ABSENT:
                return f"In the opening, but no longer at {self._place(window.block.offset)}"
        return "In the opening"

    def _place(self, word: int) -> str:
        return self.origin.symbols.place(word * self.origin.symbols_per_word)

    def _stretch(self, start: int, stop: int) -> str:
        per_word = self.origin.symbols_per_word
        return self.origin.symbols.stretch(start * per_word, stop * per_word)
