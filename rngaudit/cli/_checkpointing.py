"""A campaign on the command line, which always keeps a checkpoint."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from rngaudit.campaigns._campaign import Campaign
from rngaudit.core._errors import InputError
from rngaudit.core._files import require_writable

Say = Callable[[str], None]


@contextmanager
def checkpointed(campaign: Campaign, path: str | None, resume: bool, say: Say) -> Iterator[None]:
    """Keep a checkpoint while the block runs, and say how to continue if it is cut short."""
    chosen = _default_path(campaign, resume, say) if path is None else path
    with ExitStack() as stack:
        stack.enter_context(campaign.saving(chosen, resume=resume, keep=path is not None))
        if campaign.records:
            say(f"Resuming from {chosen}: {_tally(campaign)} are done.")
        elif resume:
            say("There is no saved work to resume, so the campaign starts from the beginning.")
        try:
            yield
        except (KeyboardInterrupt, InputError) as error:
            if chosen and (campaign.records or isinstance(error, KeyboardInterrupt)):
                say(
                    f"Stopped with {_tally(campaign)} saved in {chosen}. "
                    "Add --resume to the same command to continue."
                )
            raise


def _tally(campaign: Campaign) -> str:
    return f"{len(campaign.records):,} of {len(campaign.units):,} units"


def _default_path(campaign: Campaign, resume: bool, say: Say) -> str | None:
    path = f"rngaudit-{campaign.digest}.checkpoint"
    try:
        require_writable(path)
    except InputError:
        say("This folder cannot be written, so no checkpoint is kept. Name one with --checkpoint.")
        return None
    if resume and not os.path.exists(path):
        # Its battery may have changed. If none fits, opening one names the settings that differ.
        others = Path().glob("rngaudit-????????.checkpoint")
        ranked = {(campaign.can_resume(other), other.lstat().st_mtime): other for other in others}
        return str(ranked[max(ranked)]) if ranked else path
    return path


def require_own_path(checkpoint: str, taken: Sequence[str | None]) -> None:
    places = {os.path.realpath(path) for path in taken if path}
    if checkpoint in ("", "-"):
        raise InputError("--checkpoint needs the path of a file.")
    if os.path.realpath(checkpoint) in places:
        raise InputError(f"--checkpoint {checkpoint!r} is also an output. Choose another path.")
