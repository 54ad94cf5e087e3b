import specimens
from checks.defects import N, specimen
from harness import Case

CASES = {
    "lcg-recovery": Case(specimen("lcg32"), replicates=100, searches=True),
    "hyperplanes": Case(specimen("lcg48"), {"dimension": 4}, replicates=100, searches=True),
    "lagged-relation": Case(specimen("fibonacci-607-high"), replicates=100, searches=True),
    "linear-complexity": Case(specimen("xorwow"), replicates=100),
    "cycle": Case(lambda: specimens.short_cycle(40_009)(N, 1), searches=True),
}
