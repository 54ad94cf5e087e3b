"""The error that bad input raises, and help in wording it."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """The input or the options cannot give a verdict. The message names the cause and the fix."""


def unknown_name(kind: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a name that is not in ``known``, with the nearest one that is."""
    known = sorted(known)
    nearest = difflib.get_close_matches(name[:100].lower(), known, n=1, cutoff=0.5)
    advice = f"Did you mean {nearest[0]!r}?" if nearest else f"Choose from: {', '.join(known)}."
    return InputError(f"Unknown {kind} {name[:100]!r}. {advice}")
