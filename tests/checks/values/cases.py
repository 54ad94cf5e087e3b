from checks.defects import skewed, sticky
from harness import Case

CASES = {
    "kolmogorov-smirnov": Case(skewed),
    "anderson-darling": Case(skewed),
    "chi-square": Case(skewed),
    "serial": Case(sticky),
    "monte-carlo": Case(skewed, replicates=100),
}
