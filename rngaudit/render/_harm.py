"""What the sources cost a simulation: their estimates of joint failures against the truth."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from rngaudit.render import _details, _rows
from rngaudit.render._details import JointEvent
from rngaudit.render._matrix import Entry
from rngaudit.render._picture import Picture
from rngaudit.results import _figures


@dataclass(frozen=True)
class Harm:
    pictures: list[Picture]
    harmed: list[Entry]
    failing_unharmed: list[Entry]  # they fail for something that these simulations do not meet
    plain_estimates_pass: list[Entry]  # of the harmed


def compare(sources: Sequence[Entry]) -> Harm | None:
    """One picture for each simulation, with a row for each source that ran it."""
    simulations: dict[tuple[int, str, int, float], list[tuple[str, JointEvent]]] = {}
    measured = [entry for entry in sources if _details.joint_events(entry.result)]
    for entry in measured:
        for event in _details.joint_events(entry.result):
            key = event.parts, event.setting, event.trials, round(event.truth, 1)
            simulations.setdefault(key, []).append((entry.name, event))
    if not simulations:
        return None
    harmed = [entry for entry in measured if _details.harm(entry.result)]
    failing = [entry for entry in measured if entry.result.verdict == "fail"]
    pictures = [_picture(simulations[key]) for key in sorted(simulations)]
    return Harm(
        sorted(pictures, key=lambda picture: all(row.status != "fail" for row in picture.rows)),
        harmed,
        [entry for entry in failing if not _details.harm(entry.result)],
        [entry for entry in harmed if _monte_carlo_passes(entry)],
    )


def _monte_carlo_passes(entry: Entry) -> bool:
    return {f.status for f in entry.result.findings if f.family == "monte-carlo"} == {"pass"}


def _picture(runs: list[tuple[str, JointEvent]]) -> Picture:
    events = [event for _, event in runs]
    figure = _figures.estimates(
        "",
        "",
        [f"{name} (high values)" if event.high_end else name for name, event in runs],
        [event.count for event in events],
        ([event.interval[0] for event in events], [event.interval[1] for event in events]),
        round(events[0].truth, 1),
    )
    picture = _rows.estimates(figure | {"statuses": [event.finding.status for event in events]})
    xlabel = f"times that all fail, in {events[0].trials:,} trials"
    return replace(picture, title=events[0].setting, xlabel=xlabel)
