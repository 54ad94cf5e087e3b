"""Finds a check by name, importing only its own file."""

from importlib import import_module

from rngaudit._errors import unknown_name
from rngaudit.checks._base import Check

CHECKS = {
    "period": "_period.Period",
    "spectral": "_spectral.Spectral",
    "kolmogorov-smirnov": "_edf.KolmogorovSmirnov",
    "anderson-darling": "_edf.AndersonDarling",
    "chi-square": "_cells.ChiSquare",
    "serial": "_cells.Serial",
    "runs-up-down": "_runs.RunsUpDown",
    "runs-median": "_runs.RunsMedian",
    "autocorrelation": "_autocorrelation.Autocorrelation",
    "monte-carlo": "_monte_carlo.MonteCarlo",
    "lcg-recovery": "_recovery.LcgRecovery",
    "hyperplanes": "_hyperplanes.Hyperplanes",
    "lagged-relation": "_lagged.LaggedRelation",
    "linear-complexity": "_linear_complexity.LinearComplexity",
    "cycle": "_cycle.Cycle",
    "repeats": "_repeats.Repeats",
    "collisions": "_sparse.Collisions",
    "birthday-spacings": "_sparse.BirthdaySpacings",
    "gap": "_gap.Gap",
    "poker": "_occupancy.Poker",
    "coupon-collector": "_occupancy.CouponCollector",
    "maximum-of-t": "_maximum.MaximumOfT",
    "weight-distribution": "_weights.WeightDistribution",
    "bit-frequency": "_bit_frequency.BitFrequency",
    "bit-patterns": "_walsh.BitPatterns",
    "hamming-dependence": "_walsh.HammingDependence",
    "hamming-independence": "_weights.HammingIndependence",
    "matrix-rank": "_rank.MatrixRank",
    "random-walk": "_walk.RandomWalk",
}


def check_class(name: str) -> type[Check]:
    if name not in CHECKS:
        raise unknown_name("check", name, CHECKS)
    module, attribute = CHECKS[name].split(".")
    return getattr(import_module(f"rngaudit.checks.{module}"), attribute)
