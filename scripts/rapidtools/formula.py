"""The formulas of a parameter file, evaluated on arrays. rapid has already checked them."""

from __future__ import annotations

import math
import re
from functools import reduce
from typing import Any, Callable, Mapping

import numpy as np

from .errors import RapidError

_TOKEN = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|\w+|[<>=!]=|&&|\|\||\S")
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: getattr(np, name) for name in
       "sqrt cbrt exp log log10 log2 sin cos tan sinh cosh tanh abs floor ceil sign hypot".split()},
    **{f"a{name}": getattr(np, f"arc{name}") for name in "sin cos tan sinh cosh tanh tan2".split()},
    "ln": np.log, "pow": np.power,
    "erf": np.vectorize(math.erf, otypes=[float]), "erfc": np.vectorize(math.erfc, otypes=[float]),
    "mod": lambda x, period: x - period * np.floor(np.divide(x, period)),  # np.mod(1, 0.1) is not 0
    "round": lambda x: np.trunc(x) + np.trunc(2 * (x - np.trunc(x))),  # halves go away from zero
    "min": lambda *values: reduce(np.minimum, values), "max": lambda *values: reduce(np.maximum, values),
}
# Each with how tightly it binds. A sign binds as a product does.
_OPERATORS: dict[str, tuple[int, Callable[[Any, Any], Any]]] = {
    "||": (1, np.logical_or), "&&": (2, np.logical_and),
    "<": (3, np.less), ">": (3, np.greater), "<=": (3, np.less_equal), ">=": (3, np.greater_equal),
    "==": (3, np.equal), "!=": (3, np.not_equal),
    "+": (4, np.add), "-": (4, np.subtract), "*": (5, np.multiply), "/": (5, np.divide), "^": (6, np.power),
}
_ORDERS = ("<", ">", "<=", ">=")


def evaluate(text: str, names: Mapping[str, Any]) -> Any:
    """`names` holds the constants, and the variables as numbers or arrays."""
    tokens = ["", *reversed(_TOKEN.findall(text))]  # the next one is the last
    known = {"pi": math.pi, **names}

    def expect(token: str) -> None:
        if tokens.pop() != token:
            raise ValueError(token)

    def operand() -> Any:
        token = tokens.pop()
        if token in ("+", "-"):
            return (-1 if token == "-" else 1) * operation(6)
        if token != "(" and token not in _FUNCTIONS:
            return known[token] if token in known else float(token)
        if token != "(":
            expect("(")
        values = [choice()]
        while tokens[-1] == ",":
            tokens.pop()
            values.append(choice())
        expect(")")
        return values[0] if token == "(" else _FUNCTIONS[token](*values)

    def operation(least: int) -> Any:
        value, middle = operand(), None
        while tokens[-1] in _OPERATORS and _OPERATORS[tokens[-1]][0] >= least:
            token = tokens.pop()
            binding, function = _OPERATORS[token]
            right = operation(binding + (token != "^"))  # a^b^c is a^(b^c)
            chained = middle is not None and token in _ORDERS  # a < b < c is a < b && b < c
            value = value * function(middle, right) if chained else 1.0 * function(value, right)
            middle = right if token in _ORDERS else None
        return value

    def choice() -> Any:
        condition = operation(1)
        if tokens[-1] != "?":
            return condition
        tokens.pop()
        chosen = choice()
        expect(":")
        return np.where(condition, chosen, choice())

    try:
        with np.errstate(all="ignore"):  # both sides of a choice are computed everywhere
            result = choice()
        expect("")
    except (ValueError, IndexError, TypeError, RecursionError):
        raise RapidError(f"the formula {text!r} cannot be evaluated") from None
    return result
