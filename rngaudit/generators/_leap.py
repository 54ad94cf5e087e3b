"""Later terms of a linear recurrence, as functions of its present state."""

from collections.abc import Sequence

Form = list[int]  # coefficients on the k present values, oldest first, and then on 1


def linear_forms(a: Sequence[int], c: int, m: int, count: int) -> list[Form]:
    """The next ``count`` terms of x[n] = (a[0] x[n-1] + ... + a[k-1] x[n-k] + c) mod m."""
    order = len(a)
    columns = []
    for position in range(order + 1):
        terms = [int(index == position) for index in range(order)]
        constant = c if position == order else 0
        for _ in range(count):
            terms.append(sum(map(int.__mul__, a, reversed(terms)), constant) % m)
        columns.append(terms[order:])
    return [list(form) for form in zip(*columns, strict=True)]


def evaluate(forms: Sequence[Form], state: Sequence[int], m: int) -> list[int]:
    return [sum(map(int.__mul__, form, state), form[-1]) % m for form in forms]
