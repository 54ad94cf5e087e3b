"""``validate`` and ``assert_distribution``: one sampler, one target, one result."""

from dataclasses import replace
from typing import Any

from rngaudit.engine._judge import DEFAULT_ALPHA
from rngaudit.results._result import Result
from rngaudit.validation import _pytest_session
from rngaudit.validation._draw_and_retest import validate_drawer
from rngaudit.validation._drawing import drawer_for
from rngaudit.validation._settings import DEFAULT_BITS, DEFAULT_GENERATOR, DEFAULT_SEED, Settings
from rngaudit.validation._target_kinds import resolve_target

_MOST_FLAWS_SHOWN = 4


def validate(
    sampler: Any,
    target: Any = None,
    *,
    seed: int | None = None,
    size: int | None = None,
    alpha: float = DEFAULT_ALPHA,
    generator: Any = DEFAULT_GENERATOR,
    bits: int = DEFAULT_BITS,
) -> Result:
    """Check that a sampler gives independent draws from its target.

    ``sampler`` is ``draw(rng, size)``, a function that returns one value (``draw(rng)`` or
    ``draw()``), an array of samples, or a built-in sampler, which brings its own target.
    ``target`` is a scipy distribution, a CDF, a table of probabilities or a reference sampler.

    ``rng`` is a numpy Generator on ``generator``, from ``seed`` (1 unless given). ``size`` is a
    million draws, or the whole of an array, unless given. The null hypothesis is the target
    rounded to the samples' dtype, made from uniforms of at least ``bits`` bits; ``alpha`` bounds
    the chance of rejecting it wrongly. An unusual sample is retested on twice as many fresh draws.

    Raises InputError if the sampler raises or returns the wrong shape or type, or if the target
    is invalid.
    """
    settings = Settings.checked(seed, size, alpha, generator, bits)
    own_target = getattr(sampler, "target", None) if target is None else target
    result = validate_drawer(drawer_for(sampler), resolve_target(own_target), settings)
    if "rules_out" in result.details:
        return replace(result, reason=f"{result.reason} {result.details['rules_out']}")
    return result


def assert_distribution(
    sampler: Any,
    target: Any = None,
    *,
    seed: int | None = None,
    size: int | None = None,
    alpha: float | None = None,
    generator: Any = DEFAULT_GENERATOR,
    bits: int = DEFAULT_BITS,
) -> Result:
    """``validate``, raising an AssertionError that names the defect if the verdict is ``fail``.

    Under pytest, ``seed`` comes from the test's id and ``alpha`` from the session's false-alarm
    budget, unless they are given. Elsewhere they are 1 and 1e-6.
    """
    __tracebackhide__ = True
    session = _pytest_session.current
    test_seed, share = session.next_call() if session else (DEFAULT_SEED, DEFAULT_ALPHA)
    seed, alpha = test_seed if seed is None else seed, share if alpha is None else alpha
    result = validate(
        sampler, target, seed=seed, size=size, alpha=alpha, generator=generator, bits=bits
    )
    if session:
        session.record(result)
    if result.verdict == "fail":
        raise AssertionError(_failure_text(result, session.rerun_line() if session else None))
    return result


def _failure_text(result: Result, rerun: str | None) -> str:
    lines = [f"{result.source} does not follow {result.details['target']}. {result.reason}"]
    failed = [finding for finding in result.findings if finding.status == "fail"]
    failed.sort(key=lambda f: (f.summary != result.reason, f.group != "sampler", f.log10_evidence))
    for finding in failed[:_MOST_FLAWS_SHOWN]:
        evidence = finding.log10_evidence or 0.0
        chance = f"p = {10**evidence:.1e}" if evidence > -300 else "p < 1e-300"
        lines.append(f"  {finding.check} ({chance}): {finding.summary}")
    if len(failed) > _MOST_FLAWS_SHOWN:
        lines.append(f"  and {len(failed) - _MOST_FLAWS_SHOWN} more")
    lines += [f"Note: {note}" for note in result.notes]
    if rerun:
        lines.append(f"Reproduce with: {rerun}")
    lines.append(f"{'Or in Python' if rerun else 'Reproduce with'}: {result.provenance['command']}")
    return "\n".join(lines)
