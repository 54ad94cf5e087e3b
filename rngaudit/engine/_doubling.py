"""The open-ended mode: look at the evidence each time the length doubles."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, field

from rngaudit.checks._base import ENDLESS, WindowCheck
from rngaudit.checks._revisiting import Revisited
from rngaudit.checks._search import SeldomAsked
from rngaudit.engine._feed_together import feed_together
from rngaudit.engine._tape import Tape
from rngaudit.engine._threads import finish
from rngaudit.engine._trial import Trial, longest_first
from rngaudit.results import _figures
from rngaudit.results._result import Figure, Finding

_FIRST_LOOK = 2**16
_MOST_LOOKS = 48  # the doublings from 2**16 to 2**62, and one at the end
_DOUBLINGS_PER_SEARCH = 4
_MOST_CURVES = 5
_STRONGEST_DRAWN = 40.0

OnLook = Callable[[int, list[Finding]], None]  # the bytes so far, and the findings on them


@dataclass
class History:
    lengths: list[int] = field(default_factory=list)  # in bytes
    looks: list[list[Finding]] = field(default_factory=list)
    interrupted: bool = False

    @property
    def failed(self) -> bool:
        return bool(self.looks) and any(finding.status == "fail" for finding in self.looks[-1])

    @property
    def passed_bytes(self) -> int:
        passed = self.lengths[:-1] if self.failed else self.lengths
        return passed[-1] if passed else 0

    def figure(self) -> Figure:
        """Evidence against length, for the checks that end with the most."""
        evidence: dict[str, list[float]] = {}
        for index, findings in enumerate(self.looks):
            for finding in findings:
                if finding.log10_evidence is not None:
                    curve = evidence.setdefault(finding.check, [float("nan")] * len(self.looks))
                    curve[index] = min(-finding.log10_evidence, _STRONGEST_DRAWN)
        strongest = sorted(evidence, key=lambda check: -evidence[check][-1])[:_MOST_CURVES]
        return _figures.curves(
            "Evidence against length",
            ("bytes read", f"-log10 p, drawn up to {_STRONGEST_DRAWN:.0f}"),
            self.lengths,
            {check: evidence[check] for check in strongest},
            log_x=True,
        )


def _look(trial: Trial, action: Callable[[], None]) -> None:
    """A structure once confirmed stands, although a later search samples other words."""
    before = trial.judged
    action()
    if before:
        trial.judged = [
            old if old.finding.status == "structure" and new.finding.status != "fail" else new
            for old, new in zip(before, trial.judged, strict=True)
        ]


def _is_due(trial: Trial, until: int) -> bool:
    if trial.closed or trial.retesting:
        return False
    doublings = (until // _FIRST_LOOK).bit_length() - 1
    return (
        not isinstance(trial.check, SeldomAsked | Revisited)
        or doublings % _DOUBLINGS_PER_SEARCH == 0
    )


def run_doubling(
    trials: list[Trial],
    tape: Tape,
    pool: Executor,
    workers: int,
    word_bytes: int,
    on_look: OnLook | None,
) -> History:
    """Read until a check fails, the tape ends or the user interrupts."""
    history = History()
    tape.expected = tape.limit if tape.limit < ENDLESS else None

    def findings() -> list[Finding]:
        return [item.finding for trial in trials for item in trial.judged]

    def record() -> None:
        length = tape.position * word_bytes
        if history.lengths[-1:] == [length]:
            history.looks[-1] = findings()
        else:
            history.lengths.append(length)
            history.looks.append(findings())

    # A window is looked at once, when it is full.
    accumulators = [trial for trial in trials if not isinstance(trial.check, WindowCheck)]
    for trial in accumulators:
        trial.allow_looks(_MOST_LOOKS)
    until = _FIRST_LOOK
    try:
        while True:
            finish(feed_together(trials, tape, pool, workers, until))
            if tape.position < until or tape.position == tape.limit:
                finish([pool.submit(_look, trial, trial.close) for trial in longest_first(trials)])
                break
            due = longest_first(trial for trial in accumulators if _is_due(trial, until))
            finish([pool.submit(_look, trial, trial.look) for trial in due])
            record()
            if history.failed:
                break
            if on_look:
                on_look(history.lengths[-1], history.looks[-1])
            for trial in trials:
                if trial.closed and trial.suspect and not trial.retesting:
                    trial.begin_retest()
            until *= 2
    except KeyboardInterrupt:
        history.interrupted = True
    pool.shutdown()  # lets whatever is in flight end
    for trial in trials:
        _look(trial, trial.close)
    record()
    return history
