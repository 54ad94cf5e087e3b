"""Small pieces of English that findings share."""


def tuples(dimension: int) -> str:
    return {1: "values", 2: "pairs", 3: "triples"}.get(dimension, f"{dimension}-tuples")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def amount(value: float) -> str:
    """An expected count, with the digits that matter."""
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def byte_size(count: int) -> str:
    exact = f"{count:,} bytes"
    for power, unit in ((40, "TiB"), (30, "GiB"), (20, "MiB"), (10, "KiB")):
        if count >> power:
            return f"{exact} ({count / 2**power:.4g} {unit})"
    return exact


def lowered(sentence: str) -> str:
    """A sentence made ready to follow a comma. An opening such as "LCG" keeps its capitals."""
    return sentence if sentence[1:2].isupper() else sentence[:1].lower() + sentence[1:]


def expecting(mean: float) -> str:
    if 10 <= mean < 100:
        mean = round(mean)
    return "where none was expected" if mean < 1e-6 else f"where {amount(mean)} were expected"


def values_counted(count: int) -> str:
    return {0: "no value", 1: "1 value"}.get(count, f"{count:,} values")
