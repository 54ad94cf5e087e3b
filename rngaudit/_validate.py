"""The public calls for samplers and Markov kernels: one target, one result."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from rngaudit.engine._judge import DEFAULT_ALPHA
from rngaudit.results._result import Result
from rngaudit.validation import _pytest_session
from rngaudit.validation._draw_and_retest import validate_drawer
from rngaudit.validation._drawing import drawer_for
from rngaudit.validation._kernels import DEFAULT_STEPS, validate_chains
from rngaudit.validation._settings import (
    DEFAULT_BITS,
    DEFAULT_GENERATOR,
    DEFAULT_SEED,
    Settings,
    whole_number,
)
from rngaudit.validation._target_kinds import resolve_target

_MOST_FLAWS_SHOWN = 4
_MOST_STEPS = 10**7


def validate(
    sampler: Any,
    target: Any = None,
    *,
    seed: int | None = None,
    size: int | None = None,
    alpha: float = DEFAULT_ALPHA,
    generator: Any = DEFAULT_GENERATOR,
    bits: int = DEFAULT_BITS,
    dtype: Any = None,
) -> Result:
    """Check that a sampler gives independent draws from its target.

    ``sampler`` is ``draw(rng, size)``, a function that returns one value (``draw(rng)`` or
    ``draw()``), an array of samples, a scipy or torch distribution, or a built-in sampler, which
    brings its own target. ``target`` is a scipy or torch distribution, a CDF, a table of
    probabilities, a reference sampler, or one of ``rngaudit.targets``.

    ``rng`` is a numpy Generator on ``generator``, from ``seed`` (1 unless given). A parameter
    named ``seed`` gets an integer, and one named ``key`` a JAX key. ``size`` is a million draws
    (fewer of wide rows), or the whole of an array, unless given. The null hypothesis is the target
    rounded to ``dtype`` (the samples' own unless given), made from uniforms of at least ``bits``
    bits; ``alpha`` bounds the chance of rejecting it wrongly. An unusual sample is retested on
    twice as many fresh draws.

    Raises InputError if the sampler raises or returns the wrong shape or type, or if the target
    is invalid or too inaccurate.
    """
    settings = Settings.checked(seed, size, alpha, generator, bits, dtype)
    own_target = getattr(sampler, "target", None) if target is None else target
    return _with_power(validate_drawer(drawer_for(sampler), resolve_target(own_target), settings))


def validate_kernel(
    step: Callable[..., Any],
    target: Any,
    *,
    steps: int = DEFAULT_STEPS,
    start: Any = None,
    seed: int | None = None,
    size: int | None = None,
    alpha: float = DEFAULT_ALPHA,
    generator: Any = DEFAULT_GENERATOR,
    bits: int = DEFAULT_BITS,
    dtype: Any = None,
) -> Result:
    """Check that a Markov kernel leaves its target invariant, and that it moves.

    ``step(rng, x)`` takes the states of many chains, along the first axis, and returns their next
    ones. ``size`` chains (200,000 unless given) start from exact draws of the target, or from the
    sampler ``start``, and take ``steps`` steps. Their ends are checked as ``validate`` checks
    draws, so ``alpha`` holds however slowly the chains mix. A pass does not show that they mix.
    """
    settings = Settings.checked(seed, size, alpha, generator, bits, dtype)
    steps = whole_number("steps", steps, 1, _MOST_STEPS)
    return _with_power(validate_chains(step, target, start, steps, settings))


def _with_power(result: Result) -> Result:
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
    dtype: Any = None,
) -> Result:
    """``validate``, raising an AssertionError that names the defect if the verdict is ``fail``.

    Under pytest, ``seed`` comes from the test's id and ``alpha`` from the session's false-alarm
    budget, unless they are given. Elsewhere they are 1 and 1e-6.
    """
    __tracebackhide__ = True
    run = partial(validate, sampler, target, size=size, generator=generator, bits=bits, dtype=dtype)
    return _asserted(run, seed, alpha, "does not follow")


def assert_invariant(
    step: Callable[..., Any],
    target: Any,
    *,
    steps: int = DEFAULT_STEPS,
    start: Any = None,
    seed: int | None = None,
    size: int | None = None,
    alpha: float | None = None,
    generator: Any = DEFAULT_GENERATOR,
    bits: int = DEFAULT_BITS,
    dtype: Any = None,
) -> Result:
    """``validate_kernel``, raising and seeded as ``assert_distribution`` is."""
    __tracebackhide__ = True
    options = {"size": size, "generator": generator, "bits": bits, "dtype": dtype}
    run = partial(validate_kernel, step, target, steps=steps, start=start, **options)
    return _asserted(run, seed, alpha, "is no kernel for")


def _asserted(
    run: Callable[..., Result], seed: int | None, alpha: float | None, fault: str
) -> Result:
    __tracebackhide__ = True
    session = _pytest_session.current
    test_seed, share = session.next_call() if session else (DEFAULT_SEED, DEFAULT_ALPHA)
    result = run(seed=test_seed if seed is None else seed, alpha=share if alpha is None else alpha)
    if session:
        session.record(result)
    if result.verdict == "fail":
        raise AssertionError(
            _failure_text(result, fault, session.rerun_line() if session else None)
        )
    return result


def _failure_text(result: Result, fault: str, rerun: str | None) -> str:
    lines = [f"{result.source} {fault} {result.details['target']}. {result.reason}"]
    failed = [finding for finding in result.findings if finding.status == "fail"]
    failed.sort(
        key=lambda f: (f.summary[1:] not in result.reason, f.group != "sampler", f.log10_evidence)
    )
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
