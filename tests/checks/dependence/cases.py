import specimens
from checks.defects import N, skewed, sticky
from harness import Case

CASES = {
    "runs-up-down": Case(sticky),
    "runs-median": Case(sticky),
    "autocorrelation": Case(sticky),
    "repeats": Case(sticky, searches=True),
    "collisions": Case(lambda: specimens.short_cycle(6000)(N, 1), {"n": 4096, "s": 8, "t": 2}),
    "birthday-spacings": Case(
        lambda: specimens.lcg(1664525, 1, 2**24)(N, 1), {"n": 4096, "s": 15, "t": 2}
    ),
    "gap": Case(sticky, {"s": 3}, may_skip=True),
    "poker": Case(sticky, {"s": 4, "k": 16}),
    "coupon-collector": Case(sticky, {"s": 3}),
    "maximum-of-t": Case(skewed),
}
