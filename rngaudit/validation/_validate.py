"""``validate`` and ``assert_distribution``: one sampler, one target, one result."""

from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Any

import numpy as np

from rngaudit._errors import InputError
from rngaudit._judge import DEFAULT_ALPHA, checked_alpha, conclude
from rngaudit._results import Result, provenance
from rngaudit.validation import _evidence, _session
from rngaudit.validation._drawing import (
    FEWEST_DRAWS,
    MOST_DRAWS,
    Drawer,
    drawer_for,
    name_of,
)
from rngaudit.validation._examine import DEFAULT_BITS, Examination, Options, examine
from rngaudit.validation._law import Target, as_numbers
from rngaudit.validation._multivariate import VectorReference, VectorTarget
from rngaudit.validation._reference import Reference
from rngaudit.validation._rounding import Printed
from rngaudit.validation._targets import AnyTarget, resolve_target
from rngaudit.validation.checks._resolution import effective_bits

DEFAULT_SIZE = 1_000_000
DEFAULT_SEED = 1
DEFAULT_GENERATOR = "pcg64"

_NOISE_KEY, _REFERENCE_KEY = 0x6E6F697365, 0x726566  # keep these streams apart from the sampler's
_REFERENCE_DRAWS = (
    4  # to one of the sampler's, up to the default size: its noise then counts little
)
_MOST_FIGURED_VIEWS = 2
_MOST_FLAWS_SHOWN = 4


@dataclass(frozen=True)
class Settings:
    """Everything but the sampler and the target that decides a result."""

    seed: int
    size: int | None  # None: all of an array, or DEFAULT_SIZE draws
    alpha: float
    generator: Any = DEFAULT_GENERATOR
    bits: int = DEFAULT_BITS

    @staticmethod
    def checked(seed: Any, size: Any, alpha: Any, generator: Any, bits: Any) -> "Settings":
        return Settings(
            DEFAULT_SEED if seed is None else _whole("seed", seed, 0, 2**128),
            None if size is None else _whole("size", size, FEWEST_DRAWS, MOST_DRAWS),
            checked_alpha(alpha),
            DEFAULT_GENERATOR if generator is None else generator,
            _whole("bits", bits, 1, 64),
        )

    @property
    def generator_name(self) -> str:
        return self.generator if isinstance(self.generator, str) else name_of(self.generator)

    def rng(self) -> np.random.Generator:
        if isinstance(self.generator, str) and self.generator == DEFAULT_GENERATOR:
            return np.random.Generator(np.random.PCG64(self.seed))
        from rngaudit.samplers._rng import numpy_generator

        return numpy_generator(self.generator, self.seed)

    def side_stream(self, key: int) -> np.random.Generator:
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=(key,)))

    def call(self) -> str:
        options = {"seed": self.seed, "size": self.size, "alpha": self.alpha, "bits": self.bits}
        usual = {"size": DEFAULT_SIZE, "alpha": DEFAULT_ALPHA, "bits": DEFAULT_BITS}
        listed = [f"{k}={v!r}" for k, v in options.items() if v not in (None, usual.get(k))]
        if self.generator_name != DEFAULT_GENERATOR:
            named = isinstance(self.generator, str)
            listed.append(f"generator={repr(self.generator) if named else 'generator'}")
        return f"rngaudit.validate(sampler, target, {', '.join(listed)})"


def _whole(name: str, value: Any, low: int, high: int) -> int:
    is_whole = isinstance(value, Integral) or (isinstance(value, Real) and value % 1 == 0)
    if not is_whole or not low <= value <= high:
        most = f"{high:,}" if high < 2**64 else f"2**{high.bit_length() - 1}"
        raise InputError(f"{name} is {value!r:.60}. Give a whole number from {low} to {most}.")
    return int(value)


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
    the chance of rejecting it wrongly.

    Raises InputError if the sampler raises or returns the wrong shape or type, or if the target
    is invalid.
    """
    settings = Settings.checked(seed, size, alpha, generator, bits)
    own_target = getattr(sampler, "target", None) if target is None else target
    drawer = drawer_for(sampler)
    return validate_drawer(drawer, resolve_target(own_target), settings, describe(sampler))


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
    session = _session.current
    test_seed, share = session.next_call() if session else (DEFAULT_SEED, DEFAULT_ALPHA)
    seed, alpha = test_seed if seed is None else seed, share if alpha is None else alpha
    result = validate(
        sampler, target, seed=seed, size=size, alpha=alpha, generator=generator, bits=bits
    )
    if session:
        result = session.record(result)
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


def describe(sampler: Any) -> str:
    description = getattr(sampler, "description", "")
    return description if isinstance(description, str) else ""


def validate_drawer(
    drawer: Drawer,
    target: AnyTarget,
    settings: Settings,
    description: str = "",
    printed: Printed | None = None,
) -> Result:
    size = settings.size or (DEFAULT_SIZE if drawer.fixed is None else MOST_DRAWS)
    draws = drawer.draw(settings.rng(), size)
    size = len(draws.values)
    if isinstance(target, Drawer):
        target = _drawn_reference(target, settings, size)
    options = Options(settings.alpha, settings.side_stream(_NOISE_KEY), settings.bits, printed)
    found = examine(draws, target, options)
    verdict, reason = conclude(found.judged)
    details = {"generator": settings.generator_name if drawer.seeded else "", "target": target.name}
    result = Result(
        source=drawer.name,
        seed=settings.seed,
        battery="sampler",
        verdict=verdict,
        reason=reason,
        findings=[item.finding for item in found.judged],
        kind="sampler",
        description=description,
        alpha=settings.alpha,
        words=size,
        notes=_notes(drawer, found),
        details={key: value for key, value in details.items() if value},
        sample=found.uniforms,
        provenance=provenance(settings.call()),
    )
    return _with_evidence(result, found)


def _drawn_reference(reference: Drawer, settings: Settings, size: int) -> Target | VectorTarget:
    if reference.fixed is not None:
        size = MOST_DRAWS
    elif reference.in_bulk:
        size = max(size, _REFERENCE_DRAWS * min(size, DEFAULT_SIZE))
    draws = reference.draw(settings.side_stream(_REFERENCE_KEY), size).values
    name = f"the reference {reference.name}"
    if draws.ndim > 1:
        return VectorReference(name, as_numbers(draws).reshape(len(draws), -1))
    return Reference(name, draws)


def _notes(drawer: Drawer, found: Examination) -> list[str]:
    notes = list(dict.fromkeys(s.law.note for s in found.samples.values() if s.law.note))
    if not drawer.seeded and drawer.fixed is None:
        notes.append("The sampler takes no rng, so the seed cannot reproduce its draws.")
    return notes


def _with_evidence(result: Result, found: Examination) -> Result:
    if not found.samples:
        return result
    shown = list(found.samples.items())[:_MOST_FIGURED_VIEWS]
    figures = [figure for view, sample in shown for figure in _evidence.figures(sample, view)]
    first = shown[0][1]
    details = result.details | {"effective_bits": round(effective_bits(first), 1)}
    reason = result.reason
    if result.verdict == "pass":
        gap, tail = _evidence.detectable(first, found.level)
        sentence = _evidence.rules_out(gap, tail)
        details |= {"rules_out": sentence, "smallest_cdf_gap": gap, "smallest_tail_mass": tail}
        reason = f"On {result.words:,} draws, {reason[0].lower()}{reason[1:]} {sentence}"
    return replace(result, reason=reason, details=details, figures=figures)
