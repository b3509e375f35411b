"""Formulas in text, such as "dv_total + tof / 500".

Python's parser reads the text, and nothing runs it. The few kinds of node that are arithmetic are
turned into NumPy calls on floats, and any other is refused. So a formula from a file is safe.
"""

import ast
import functools
import itertools
import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from porkchop.base.aliases import Array, Floats
from porkchop.base.errors import PorkchopError, muffled, shown, suggestion
from porkchop.text.values import counted

LONGEST = 1000  # Characters.
DEEPEST = 50  # Brackets, or operations, within one another.
HIGHEST_POWER = 100


def _decision(test: Callable[..., Any]) -> Callable[..., Floats]:
    """1 or 0, but NaN if a side is: a missing value must not count as false."""
    return lambda *sides: np.where(np.isnan(sum(map(np.abs, sides))), np.nan, test(*sides))


def _where(test: Floats, yes: Floats, no: Floats) -> Floats:
    return np.where(np.isnan(test), np.nan, np.where(test, yes, no))


class Function(NamedTuple):
    """What a name does, and how many values it takes. 0 stands for two or more."""

    call: Callable[..., Any]
    takes: int = 1


PLAIN = "abs sqrt exp log log10 sin cos tan arcsin arccos arctan radians degrees floor ceil sign"
FUNCTIONS = {
    **{name: Function(getattr(np, name)) for name in PLAIN.split()},
    **{f"a{name}": Function(getattr(np, f"arc{name}")) for name in ("sin", "cos", "tan")},
    **dict.fromkeys(("atan2", "arctan2"), Function(np.arctan2, 2)),
    **dict.fromkeys(("min", "minimum"), Function(lambda *x: functools.reduce(np.minimum, x), 0)),
    **dict.fromkeys(("max", "maximum"), Function(lambda *x: functools.reduce(np.maximum, x), 0)),
    "round": Function(np.rint),
    "hypot": Function(np.hypot, 2),
    "clip": Function(np.clip, 3),
    "where": Function(_where, 3),
    "isnan": Function(lambda x: 1.0 * np.isnan(x)),
}
CONSTANTS = {"pi": math.pi}
OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.FloorDiv: np.floor_divide,
    ast.Mod: np.mod,
    ast.Pow: lambda base, power: np.asarray(base) ** power,  # This way a square is quick.
    ast.USub: np.negative,
    ast.UAdd: np.positive,
    ast.Lt: _decision(np.less),
    ast.LtE: _decision(np.less_equal),
    ast.Gt: _decision(np.greater),
    ast.GtE: _decision(np.greater_equal),
    ast.Eq: _decision(np.equal),
    ast.NotEq: _decision(np.not_equal),
    ast.Not: _decision(np.logical_not),
    # One true side settles "or", and one false side "and", whatever the others are.
    ast.Or: lambda *sides: _settled(True, sides),
    ast.And: lambda *sides: _settled(False, sides),
}
RISING = {np.add, *(FUNCTIONS[name].call for name in ("sqrt", "exp", "log", "log10", "min", "max"))}
INSTEAD: dict[type, str] = {
    ast.BitXor: "Write a power with **.",
    ast.BitAnd: "Write 'and' for &.",
    ast.BitOr: "Write 'or' for |.",
    ast.Invert: "Write 'not' for ~.",
}
ALLOWED = (
    "A formula may contain numbers, quantities, + - * / **, comparisons and functions such as sqrt."
)


class Call(NamedTuple):
    function: Callable[..., Any]
    arguments: tuple["Term", ...]


Term: TypeAlias = float | str | Call  # A number, a quantity's name, or an operation.


class Formula:
    """A checked formula. `text` is its usual spelling, and `names` the quantities in it.

    >>> formula = Formula("c3+tof/500")
    >>> formula.text, formula({"c3": np.array([9.0]), "tof": np.array([250.0])})
    ('c3 + tof / 500', array([9.5]))
    """

    def __init__(self, text: str) -> None:
        self.text = text
        self.names: list[str] = []
        tree = self._parse(" ".join(text.replace("−", "-").split()))
        self._term, self.text = self._read(tree, 0), ast.unparse(tree)
        self._parse(self.text)  # A file must not hold what cannot be read back.
        if not self.names:
            raise self._refusal("contains no quantity, so it is the same for every transfer.")
        self.is_test = isinstance(getattr(tree, "op", tree), ast.Compare | ast.boolop | ast.Not)

    def __call__(self, values: Mapping[str, Array]) -> Floats:
        with np.errstate(all="ignore"):
            return np.asarray(_value(self._term, values))

    @property
    def rises(self) -> bool:
        """Whether it surely never falls as one of its quantities grows from 0."""
        return self.least is not None

    @property
    def least(self) -> float | None:
        """If it rises, its value where every quantity is 0."""
        with np.errstate(all="ignore"):
            return _least_if_rising(self._term)

    def __reduce__(self) -> tuple[object, ...]:
        return Formula, (self.text,)

    def _parse(self, text: str) -> ast.expr:
        # Spaces do not count, since the usual spelling, which is what is saved, adds some.
        if len(text.replace(" ", "")) > LONGEST:
            raise self._refusal(
                f"is longer than {LONGEST:,} characters. Split it into parts with assign."
            )
        levels = itertools.accumulate((mark in "([{") - (mark in ")]}") for mark in text)
        if max(levels, default=0) > DEEPEST:
            raise self._too_deep()
        if "#" in text:
            raise self._refusal(f"cannot have '#'. {ALLOWED}")
        try:
            with muffled(""):
                return ast.parse(text, mode="eval").body
        except (RecursionError, MemoryError):
            raise self._too_deep() from None
        except (SyntaxError, ValueError) as error:
            cause = str(getattr(error, "msg", error)).partition(". ")[0]
            raise self._refusal(f"cannot be read ({cause}). {ALLOWED}") from None

    def _read(self, node: ast.expr, depth: int) -> Term:
        if depth > DEEPEST:
            raise self._too_deep()

        def read(*nodes: ast.expr) -> list[Term]:
            return [self._read(each, depth + 1) for each in nodes]

        match node:
            case ast.Constant(int() | float() as number):
                return self._call(float, [number])
            case ast.Name(name) if name in CONSTANTS:
                return CONSTANTS[name]
            case ast.Name(name):
                self.names += [] if name in self.names else [name]
                return name
            case ast.UnaryOp(operator, operand):
                return self._operate(operator, read(operand))
            case ast.BinOp(left, operator, right):
                return self._operate(operator, read(left, right))
            case ast.BoolOp(operator, sides):
                return self._operate(operator, read(*sides))
            case ast.Compare(first, operators, others):
                tests = list(map(self._operator, operators))
                chain = functools.partial(_chain, tests) if others[1:] else tests[0]
                return self._call(chain, read(first, *others))
            case ast.IfExp(test, yes, no):
                return self._call(_where, read(test, yes, no))
            case ast.Call(ast.Name(name), arguments, []):
                return self._call(self._function(name, len(arguments)), read(*arguments))
        part = {ast.Attribute: "a dot", ast.Constant: "text"}.get(
            type(node), "this kind of expression"
        )
        raise self._refusal(f"cannot have {part}. {ALLOWED}")

    def _refusal(self, cause: str) -> PorkchopError:
        return PorkchopError(f"The formula {shown(self.text)} {cause}")

    def _too_deep(self) -> PorkchopError:
        return self._refusal(
            f"is nested over {DEEPEST} levels deep. Split it into parts with assign."
        )

    def _operator(self, operator: ast.AST) -> Callable[..., Any]:
        if (kind := type(operator)) not in OPERATORS:
            raise self._refusal(f"has an operator that is not known. {INSTEAD.get(kind, ALLOWED)}")
        return OPERATORS[kind]

    def _operate(self, operator: ast.AST, terms: list[Term]) -> Term:
        power = terms[-1] if isinstance(operator, ast.Pow) else 0.0
        if isinstance(power, float) and abs(power) > HIGHEST_POWER:
            raise self._refusal(
                f"has a power of {power:g}, and the highest allowed is {HIGHEST_POWER}."
            )
        return self._call(self._operator(operator), terms)

    def _function(self, name: str, count: int) -> Callable[..., Any]:
        if name not in FUNCTIONS:
            hint = suggestion(name, FUNCTIONS) or f" The functions are {', '.join(FUNCTIONS)}."
            raise self._refusal(f"calls {name!r}, which is not a known function.{hint}")
        call, wanted = FUNCTIONS[name]
        if count != (wanted or max(count, 2)):
            values = counted(wanted, "value") if wanted else "2 or more values"
            raise self._refusal(f"must give {name} {values}, not {count}.")
        return call

    def _call(self, function: Callable[..., Any], terms: list[Term]) -> Term:
        """Numbers alone are worked out at once, so that a bad one is refused before any search."""
        if any(isinstance(term, str | Call) for term in terms):
            return Call(function, tuple(terms))
        try:
            with np.errstate(all="ignore"):
                number = float(function(*terms))
        except OverflowError:
            number = math.inf
        if not math.isfinite(number):
            raise self._refusal("has a number that is too large or undefined.")
        return number


def _value(term: Term, values: Mapping[str, Array]) -> Floats | float:
    if not isinstance(term, Call):
        return values[term].astype(np.float64, copy=False) if isinstance(term, str) else term
    arguments = [_value(each, values) for each in term.arguments]
    # A partial result is ours to write over, which keeps the work within the cache.
    spare = [a for a, each in zip(arguments, term.arguments, strict=True) if isinstance(each, Call)]
    out = {"out": spare[0]} if spare and isinstance(term.function, np.ufunc) else {}
    return np.asarray(term.function(*arguments, **out))


def _least_if_rising(term: Term) -> float | None:
    """Its value where every quantity is 0; None unless it plainly only rises from there."""
    if not isinstance(term, Call):
        return 0.0 if isinstance(term, str) else term
    function, arguments = term
    lows = [low for low in map(_least_if_rising, arguments) if low is not None]
    if len(lows) < len(arguments):
        return None
    positive, by_number = all(low >= 0 for low in lows), isinstance(arguments[-1], float)
    scaled = any(isinstance(each, float) and each > 0 for each in arguments)
    rises = {
        np.subtract: by_number,
        np.multiply: positive or scaled,
        np.divide: by_number and lows[-1] > 0,
        np.hypot: positive,
        OPERATORS[ast.Pow]: by_number and positive,
    }.get(function, function in RISING)
    return float(function(*lows)) if rises else None


def _chain(tests: list[Callable[..., Any]], *sides: Floats) -> Floats:
    """Such as a < b <= c."""
    pairs = zip(tests, itertools.pairwise(sides), strict=True)
    return _settled(False, tuple(test(*pair) for test, pair in pairs))


def _settled(answer: bool, sides: tuple[Floats, ...]) -> Floats:
    each = np.array(np.broadcast_arrays(*sides))
    unknown = np.isnan(each)
    settled = (~unknown & ((each != 0) == answer)).any(axis=0)
    return np.where(settled, float(answer), np.where(unknown.any(axis=0), np.nan, not answer))
