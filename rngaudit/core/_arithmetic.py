"""Numbers as people type them: 2**31-1, 2^31, 0x5DEECE66D, 1e6, 1GiB. Nothing is evaluated."""

import ast
import math
import operator
import re
import warnings
from collections.abc import Callable
from typing import Any

from rngaudit.core._errors import InputError

LONGEST_EXPRESSION = 400
WIDEST_INTEGER_BITS = 1024
_DEEPEST = 100

_OPERATORS: dict[type[ast.AST], Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Pow: operator.pow,
    ast.LShift: operator.lshift,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_CONSTANTS = {"pi": math.pi, "e": math.e, "inf": math.inf}
_FUNCTIONS: dict[str, Callable[[Any], float]] = {
    "sqrt": math.sqrt,
    "exp": math.exp,
    "log": math.log,
}
_SIZE = re.compile(r"(.*?)\s*(?:([kmgtp])(i?)b?|b|bytes)?", re.IGNORECASE | re.DOTALL | re.ASCII)
_LEADING_ZEROS = re.compile(r"(?<![\w.])0+(?=\d)")


def parse_number(text: str) -> int | float:
    """The value of arithmetic on numbers, ``pi`` and ``e``. Integers stay exact."""
    if len(text) > LONGEST_EXPRESSION:
        raise InputError(
            f"An expression may have {LONGEST_EXPRESSION} characters, and {text[:20]!r}... has "
            f"{len(text):,}. Write it with powers, such as 2**128."
        )
    try:
        if not abs(value := evaluate(syntax_tree(_LEADING_ZEROS.sub("", text)))) < math.inf:
            raise OverflowError
        return value
    except ZeroDivisionError:
        raise InputError(f"{text!r} divides by zero.") from None
    except OverflowError:
        raise InputError(f"{text!r} is too large: the limit is 2**{WIDEST_INTEGER_BITS}.") from None
    except (ValueError, TypeError):
        raise InputError(
            f"{text!r} is not a number. Write digits or arithmetic, such as 65539, 2**31-1 or 0xFF."
        ) from None


def parse_integer(text: str) -> int:
    value = parse_number(text)
    if isinstance(value, int):
        return value
    if not value.is_integer():
        raise InputError(f"{text!r} is not a whole number.")
    if abs(value) > 2**53:
        raise InputError(f"{text!r} is not exact. Write it with integers, such as 10**20.")
    return int(value)


def parse_size(text: str) -> int:
    """A positive number of bytes. kB, MB and GB are powers of 1000; KiB, K and so on, of 1024."""
    match = _SIZE.fullmatch(text.strip()) if len(text) <= LONGEST_EXPRESSION else None
    try:
        size = _bytes_in(match) if match else 0
    except (InputError, OverflowError):
        size = 0
    if not 1 <= size <= 2**70:
        raise InputError(f"{text[:40]!r} is not a size. Write bytes as 4096, 2**30, 500MB or 1GiB.")
    return size


def _bytes_in(match: re.Match[str]) -> int:
    number, prefix, binary = match.groups()
    if prefix is None:
        return parse_integer(match[0] if "0x" in number.lower() else number)
    base = 1000 if match[0].lower().endswith("b") and not binary else 1024
    return round(parse_number(number) * base ** ("kmgtp".index(prefix.lower()) + 1))


def syntax_tree(text: str) -> ast.expr:
    """Raises ValueError if the text is no expression."""
    python = text.strip().replace("^", "**").replace("\N{MINUS SIGN}", "-")
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(python, mode="eval").body
    except (SyntaxError, RecursionError, MemoryError):
        raise ValueError("it is no expression") from None


def evaluate(node: ast.expr | None, depth: int = 0) -> int | float:
    """Raises ArithmeticError, TypeError or ValueError with the cause."""
    if depth >= _DEEPEST:
        raise ValueError(f"its arithmetic is nested over {_DEEPEST} deep")
    match node:
        case ast.Constant(value=int() | float() as value) if not isinstance(value, bool):
            return _within_limits(value)
        case ast.Name(name) if name in _CONSTANTS:
            return _CONSTANTS[name]
        case ast.Call(ast.Name(name), [argument], []) if name in _FUNCTIONS:
            return _FUNCTIONS[name](evaluate(argument, depth + 1))
        case ast.UnaryOp(op, operand) if type(op) in _OPERATORS:
            return _OPERATORS[type(op)](evaluate(operand, depth + 1))
        case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
            return _combine(evaluate(left, depth + 1), op, evaluate(right, depth + 1))
    raise ValueError("parameters must be numbers, or + - * / ** sqrt exp log of them")


def _combine(left: int | float, op: ast.operator, right: int | float) -> int | float:
    if isinstance(op, ast.Pow | ast.LShift) and abs(right) > WIDEST_INTEGER_BITS:
        if isinstance(op, ast.LShift):
            raise OverflowError("a shift is too long")
        left = float(left)  # a float overflows at once, where an integer would fill the memory
    if isinstance(op, ast.Div) and right and left % right == 0:
        return left // right
    return _within_limits(_OPERATORS[type(op)](left, right))


def _within_limits(value: Any) -> int | float:
    if isinstance(value, complex):
        raise ValueError("a parameter is not a real number")
    if isinstance(value, int) and abs(value) > 2**WIDEST_INTEGER_BITS:
        raise OverflowError(f"a number is over the limit of 2**{WIDEST_INTEGER_BITS}")
    return value
