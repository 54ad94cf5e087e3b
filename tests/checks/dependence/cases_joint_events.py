from checks.defects import sticky
from harness import Case

CASES = {"joint-events": Case(sticky)}
