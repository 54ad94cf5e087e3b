"""Reads ``gamma(1.3, scale=2)`` into a scipy distribution, without running any of it."""

import ast
import math
import operator
import warnings
from collections.abc import Callable
from typing import Any

from rngaudit._errors import InputError, unknown_name

LONGEST_TEXT = 2000
_LARGEST_BITS = 1000
_DEEPEST = 20
_EXAMPLE = "Write a scipy.stats name with its parameters, such as 'gamma(1.3, scale=2)'."

_CONSTANTS = {"pi": math.pi, "e": math.e, "inf": math.inf}
_FUNCTIONS: dict[str, Callable[[Any], float]] = {
    "sqrt": math.sqrt,
    "exp": math.exp,
    "log": math.log,
}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_VECTOR_FAMILIES = (
    "dirichlet",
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
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(text.strip().replace("^", "**"), mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise InputError(f"Cannot read the target {text[:100]!r}. {_EXAMPLE}") from None
    try:
        return _distribution(tree)
    except InputError:
        raise
    except (ArithmeticError, TypeError, ValueError, LookupError) as error:
        cause = str(error).replace("_parse_args()", "it").rstrip(".")[:200]
        raise InputError(f"The target {text[:100]!r} is invalid: {cause}. {_EXAMPLE}") from None


def _distribution(tree: ast.expr) -> Any:
    if isinstance(tree, ast.Dict):
        return {_outcome(key): _number(p) for key, p in zip(tree.keys, tree.values, strict=True)}
    if isinstance(tree, ast.List):
        return [_number(item) for item in tree.elts]
    call = tree if isinstance(tree, ast.Call) else ast.Call(tree, [], [])
    keywords = {str(keyword.arg): _argument(keyword.value) for keyword in call.keywords}
    family = _family(_name(call.func))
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
        raise unknown_name("distribution", name, known)
    return known[key]


def _outcome(node: ast.expr | None) -> Any:
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        return node.value
    return _number(node)


def _argument(node: ast.expr, depth: int = 0) -> Any:
    if isinstance(node, ast.List | ast.Tuple) and depth < 2:
        return [_argument(item, depth + 1) for item in node.elts]
    return _number(node)


def _number(node: ast.expr | None, depth: int = 0) -> Any:
    if depth > _DEEPEST:
        raise ValueError(f"its arithmetic is nested over {_DEEPEST} deep")
    match node:
        case ast.Constant(int() | float() as value):
            return _within_limits(value)
        case ast.Name(name) if name in _CONSTANTS:
            return _CONSTANTS[name]
        case ast.Call(ast.Name(name), [argument], []) if name in _FUNCTIONS:
            return _FUNCTIONS[name](_number(argument, depth + 1))
        case ast.UnaryOp(sign, operand) if type(sign) in _OPERATORS:
            return _OPERATORS[type(sign)](_number(operand, depth + 1))
        case ast.BinOp(left, action, right) if type(action) in _OPERATORS:
            a, b = _number(left, depth + 1), _number(right, depth + 1)
            if isinstance(action, ast.Pow) and abs(b) > _LARGEST_BITS:
                a = float(a)  # a float overflows at once, where an integer would fill the memory
            return _within_limits(_OPERATORS[type(action)](a, b))
    raise ValueError("parameters must be numbers, or + - * / ** sqrt exp log of them")


def _within_limits(value: Any) -> Any:
    if isinstance(value, complex):
        raise ValueError("a parameter is not a real number")
    if isinstance(value, int) and value.bit_length() > _LARGEST_BITS:
        raise ValueError(f"a number is over the limit of 2**{_LARGEST_BITS}")
    return value
