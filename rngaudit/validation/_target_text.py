"""Reads ``gamma(1.3, scale=2)`` into a scipy distribution, without running any of it."""

import ast
import warnings
from typing import Any

from rngaudit.core._arithmetic import evaluate, syntax_tree
from rngaudit.core._errors import InputError, unknown_name
from rngaudit.distributions._table_law import weighted_table
from rngaudit.validation._row_targets import Permutations, Subsets

LONGEST_TEXT = 2000
_EXAMPLE = "Write a scipy.stats name with its parameters, such as 'gamma(1.3, scale=2)'."

_OWN_FAMILIES: dict[str, Any] = {
    "permutations": Permutations,
    "subsets": Subsets,
    "weights": weighted_table,
}
_VECTOR_FAMILIES = (
    "dirichlet",
    "dirichlet_multinomial",
    "multinomial",
    "multivariate_hypergeom",
    "multivariate_normal",
    "multivariate_t",
    "uniform_direction",
)
# Only the spellings whose parameters mean the same as scipy's.
_SPELLINGS = {
    "normal": "norm",
    "gaussian": "norm",
    "exponential": "expon",
    "binomial": "binom",
    "geometric": "geom",
}


def parse_target(text: str) -> Any:
    """A frozen distribution or, for text such as ``{1: 0.25, 2: 0.75}``, a table."""
    if len(text) > LONGEST_TEXT:
        raise InputError(f"The target is over the limit of {LONGEST_TEXT:,} characters. {_EXAMPLE}")
    try:
        tree = syntax_tree(text)
    except ValueError:
        raise InputError(f"Cannot read the target {text[:100]!r}. {_EXAMPLE}") from None
    try:
        return _distribution(tree)
    except InputError:
        raise
    except (ArithmeticError, TypeError, ValueError, LookupError) as error:
        cause = (
            str(error).replace("_parse_args()", "it").replace(".__init__()", "").rstrip(".")[:200]
        )
        raise InputError(f"The target {text[:100]!r} is invalid: {cause}. {_EXAMPLE}") from None


def _distribution(tree: ast.expr) -> Any:
    if isinstance(tree, ast.Dict):
        return {_outcome(key): evaluate(p) for key, p in zip(tree.keys, tree.values, strict=True)}
    if isinstance(tree, ast.List):
        return [evaluate(item) for item in tree.elts]
    call = tree if isinstance(tree, ast.Call) else ast.Call(tree, [], [])
    keywords = {str(keyword.arg): _argument(keyword.value) for keyword in call.keywords}
    family = _OWN_FAMILIES.get(_name(call.func)) or _family(_name(call.func))
    if getattr(family, "shapes", None) and not (call.args or keywords):
        raise ValueError(f"it needs its parameters ({family.shapes})")
    with warnings.catch_warnings(action="ignore"):
        return family(*map(_argument, call.args), **keywords)


def _name(node: ast.expr) -> str:
    match node:
        case ast.Name(name):
            return name
        case ast.Attribute(ast.Name("stats") | ast.Attribute(ast.Name("scipy"), "stats"), name):
            return name
    raise ValueError("it does not begin with the name of a distribution")


def _family(name: str) -> Any:
    from scipy import stats

    known = {
        key: value
        for key, value in vars(stats).items()
        if isinstance(value, stats.rv_continuous | stats.rv_discrete) or key in _VECTOR_FAMILIES
    }
    key = _SPELLINGS.get(name.lower(), name.lower())
    if key not in known:
        raise unknown_name("distribution", name, [*known, *_OWN_FAMILIES])
    return known[key]


def _outcome(node: ast.expr | None) -> Any:
    if isinstance(node, ast.Constant) and isinstance(node.value, str | bool):
        return node.value
    return evaluate(node)


def _argument(node: ast.expr, depth: int = 0) -> Any:
    if isinstance(node, ast.Constant) and isinstance(node.value, bool):
        return node.value
    if isinstance(node, ast.List | ast.Tuple) and depth < 2:
        return [_argument(item, depth + 1) for item in node.elts]
    return evaluate(node)
