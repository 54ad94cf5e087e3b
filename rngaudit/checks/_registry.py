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
}


def check_class(name: str) -> type[Check]:
    if name not in CHECKS:
        raise unknown_name("check", name, CHECKS)
    module, attribute = CHECKS[name].split(".")
    return getattr(import_module(f"rngaudit.checks.{module}"), attribute)
