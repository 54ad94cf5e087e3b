from checks.defects import specimen
from harness import Case

CASES = {"complexity-jumps": Case(specimen("xorshift128"), {"n": 4000}, replicates=200)}
