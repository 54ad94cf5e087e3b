"""``audit``: one source, one battery, one result. Campaigns are loaded only when asked for."""

from collections.abc import Iterable
from typing import Any

from rngaudit.core._errors import InputError
from rngaudit.core._files import PathLike
from rngaudit.engine._audit_stream import audit_stream
from rngaudit.engine._judge import DEFAULT_ALPHA
from rngaudit.engine._settings import Settings
from rngaudit.engine._threads import worker_count
from rngaudit.results._result import Result


def audit(
    source: Any,
    *,
    battery: PathLike = "standard",
    seed: int | None = None,
    alpha: float = DEFAULT_ALPHA,
    jobs: int | None = None,
    format: str | None = None,
    bits: int | None = None,
    range: str | tuple[int, int] | None = None,
    column: str | int | None = None,
    max_bytes: int | str | None = None,
    min_bytes: int | str | None = None,
    only: str | int | Iterable[str | int] | None = None,
    sequence_bits: int | None = None,
    view: str | None = None,
    seeds: int | None = None,
    streams: int | None = None,
    split: str | None = None,
    executor: Any = None,
    checkpoint: PathLike | None = None,
    resume: bool = False,
) -> Result:
    """Run a battery of checks on a generator.

    ``source`` is a name, a recurrence, a path, ``-``, or a Python object such as an LCG, a numpy
    generator, a callable or an array. ``battery`` is a name or the path of a TOML file. ``alpha``
    bounds the chance that the whole audit rejects a perfect source. ``seed`` is 1 unless given.
    ``only`` picks lines of the battery, by number from 1 or by label. ``view`` is "high", "low",
    "interleaved" or "reversed", or several between commas. Raises InputError where no verdict is
    possible, as when less than ``min_bytes`` arrives and nothing fails.

    A campaign repeats the battery on ``seeds`` consecutive seeds, or checks ``streams`` parallel
    streams against each other. ``split`` makes them by "seeds" (the default), "spawn" or "jumped".
    The source may be a function from a seed to a generator. The work runs on ``jobs`` local cores,
    or on ``executor``: a concurrent.futures.Executor or a Dask Client. Each finished unit is saved
    to the file ``checkpoint``, from which ``resume`` continues.
    """
    reading: dict[str, Any] = {"format": format, "bits": bits, "range": range, "column": column}
    settings = Settings.checked(
        battery,
        alpha,
        max_bytes,
        min_bytes=min_bytes,
        only=only,
        sequence_bits=sequence_bits,
        view=view,
        **reading,
    )
    workers = worker_count(jobs)
    if is_campaign(
        seeds, streams, split=split, executor=executor, checkpoint=checkpoint, resume=resume
    ):
        from rngaudit.campaigns._campaign import audit_campaign
        from rngaudit.campaigns._plan import Plan

        plan = Plan.checked(settings, seed, seeds, streams, split)
        return audit_campaign(source, plan, executor, workers, checkpoint, resume)
    with settings.open(source, seed) as stream:
        return audit_stream(stream, settings, source, jobs=workers)


def is_campaign(seeds: int | None, streams: int | None, **options: Any) -> bool:
    """Raises InputError if it is none, and one of the ``options`` of a campaign is given."""
    if seeds is not None or streams is not None:
        return True
    for option, value in options.items():
        if value is not None and value is not False:
            raise InputError(
                f"The option {option} is for a campaign. Add --seeds N or --streams K, or drop it."
            )
    return False
