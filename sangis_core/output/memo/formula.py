"""One notation for formulas, which is Python's: ``"V = 4*si(Q) / (π*si(D)**2)"``.

``Q_max_i`` is Q with the subscript "max,i". ``si(Q)`` puts a value in m³/s or m. An angle in degrees
keeps its mark. A formula is laid out as a tree of boxes, with its symbols or with their values.
"""

import ast
import math
import operator
from collections.abc import Callable, Mapping
from functools import cache
from typing import Literal, NamedTuple

from sangis_core.i18n import language
from sangis_core.output.memo.values import Value, given

RESULT_DIGITS = 2
_OPERAND_DIGITS = range(4, 10)
_CLOSE_ENOUGH = 5e-4

_FUNCTIONS: dict[str, Callable[..., float]] = {
    "sqrt": math.sqrt,
    "sin": math.sin,
    "arccos": math.acos,
    "log": math.log10,
    "max": max,
    "min": min,
    "int": lambda amount: math.floor(amount + 1e-9),
}
_OPERATIONS: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
}
# Subscripts and function names are too short to share a catalogue with other messages.
_PORTUGUESE = {
    "min": "mín",
    "max": "máx",
    "mean": "méd",
    "sin": "sen",
    "up": "mont",
    "down": "jus",
    "pump": "b",
    "motor": "m",
    "day": "dia",
    "hour": "hora",
    "inlet": "ent",
    "outlet": "saída",
    "summit": "alto",
    "floor": "fundo",
    "ground": "terr",
    "axis": "eixo",
    "shaft": "eixo",
    "avail": "d",
    "design": "proj",
    "clean": "limpa",
    "blocked": "obstr",
    "static": "est",
    "steady": "perm",
    "dyn": "din",
    "WL": "NA",
}

Kind = Literal["name", "word", "number", "sign", "row", "fraction", "root", "power", "index", "brackets"]


class Box(NamedTuple):
    kind: Kind
    text: str = ""
    parts: tuple["Box", ...] = ()

    @property
    def width(self) -> float:
        """Roughly, in characters."""
        widths = [part.width for part in self.parts]
        if self.kind == "fraction":
            return max(widths) + 1
        if self.kind in ("power", "index"):
            return widths[0] + 0.7 * widths[1]
        return len(self.text) + sum(widths) + (1.5 if self.kind in ("sign", "root", "brackets") else 0)


def row(*parts: Box) -> Box:
    return Box("row", parts=parts)


def equality(*sides: Box) -> Box:
    """Join boxes with equals signs."""
    return row(*[part for side in sides for part in (Box("sign", "="), side)][1:])


def spelling(symbol: str) -> tuple[str, str]:
    """Return a symbol's letters and its subscript, in the language in use."""
    letters, *subscripts = map(_word, symbol.split("_"))
    return letters, ",".join(subscripts)


def symbol_box(symbol: str) -> Box:
    letters, subscript = spelling(symbol)
    base = Box("name" if len(letters.lstrip("ΔΣ")) == 1 else "word", letters)
    return Box("index", parts=(base, Box("word", subscript))) if subscript else base


def result_box(result: Value) -> Box:
    digits = result.digits()
    before, _digits, after = result.text().partition(digits)
    parts = Box("word", before), Box("number", digits.replace("-", "−")), Box("word", after)
    return row(*(part for part in parts if part.text))


class Formula:
    """``symbol = expression``.

    >>> formula = Formula("A = π * si(D)**2 / 4")
    >>> formula.symbol, formula.operands, round(formula.evaluate({"D": Value("", 200, "mm")}), 4)
    ('A', ['D'], 0.0314)
    """

    def __init__(self, text: str) -> None:
        self.symbol, expression = (side.strip() for side in text.split("="))
        self._tree = _parse(expression)
        names = [node for node in ast.walk(self._tree) if isinstance(node, ast.Name)]
        in_order = dict.fromkeys(node.id for node in sorted(names, key=lambda node: node.col_offset))
        self.operands = [name for name in in_order if name not in (*_FUNCTIONS, "si", "π")]

    def evaluate(self, known: Mapping[str, Value]) -> float:
        """Return what the formula gives; NaN where it has no meaning."""
        try:
            return _evaluate(self._tree, known)
        except (ArithmeticError, ValueError, TypeError):
            return math.nan

    def rounded(self, known: Mapping[str, Value], result: Value) -> dict[str, Value]:
        """Round the operands to the fewest digits with which a calculator still gives the result."""
        slack = max(0.4 * 10 ** -result.rounded(RESULT_DIGITS).decimals, _CLOSE_ENOUGH * abs(result.amount))
        for digits in _OPERAND_DIGITS:
            shown = {name: known[name].rounded(digits) for name in self.operands}
            if abs(self.evaluate(shown) - result.amount) <= slack:
                break
        return shown

    def layout(self, known: Mapping[str, Value] | None = None) -> Box:
        """Lay the expression out with its symbols, or with the known values in their place."""
        return _layout(self._tree, known)


@cache
def _parse(expression: str) -> ast.expr:
    return ast.parse(expression, mode="eval").body


def _word(text: str) -> str:
    return _PORTUGUESE.get(text, text) if language() == "pt-BR" else text


def _operand(node: ast.expr) -> tuple[str, bool] | None:
    """Return the symbol that a node stands for, and whether it is wanted in SI units."""
    match node:
        case ast.Name(id=name) if name != "π":
            return name, False
        case ast.Call(func=ast.Name(id="si"), args=[ast.Name(id=name)]):
            return name, True
    return None


def _value(known: Mapping[str, Value], name: str, in_si: bool) -> Value:
    return known[name].in_si() if in_si else known[name]


def _evaluate(node: ast.expr, known: Mapping[str, Value]) -> float:
    if operand := _operand(node):
        found = _value(known, *operand)
        return math.radians(found.amount) if found.unit == "°" else float(found.amount)
    match node:
        case ast.BinOp():
            return _OPERATIONS[type(node.op)](_evaluate(node.left, known), _evaluate(node.right, known))
        case ast.UnaryOp():
            return -_evaluate(node.operand, known)
        case ast.Call(func=ast.Name(id=name)):
            return _FUNCTIONS[name](*(_evaluate(argument, known) for argument in node.args))
    return math.pi if isinstance(node, ast.Name) else ast.literal_eval(node)


def _layout(node: ast.expr, known: Mapping[str, Value] | None) -> Box:
    if operand := _operand(node):
        return symbol_box(operand[0]) if known is None else _number(_value(known, *operand))
    match node:
        case ast.BinOp():
            return _operation(node, _layout(node.left, known), _layout(node.right, known), known is None)
        case ast.UnaryOp():
            return row(Box("word", "−"), _layout(node.operand, known))
        case ast.Call(func=ast.Name(id="sqrt")):
            return Box("root", parts=(_layout(node.args[0], known),))
        case ast.Call(func=ast.Name(id=name)):
            listed = [
                box
                for each in node.args
                for box in (Box("word", ";\N{NO-BREAK SPACE}"), _layout(each, known))
            ]
            return row(Box("word", _word(name)), _bracketed(row(*listed[1:])))
    return Box("name", "π") if isinstance(node, ast.Name) else _number(given("", ast.literal_eval(node)))


def _number(shown: Value) -> Box:
    digits = shown.digits() + ("°" if shown.unit == "°" else "")
    box = Box("number", digits.replace("-", "−"))
    return _bracketed(box) if digits.startswith("-") else box


def _operation(node: ast.BinOp, left: Box, right: Box, symbolic: bool) -> Box:
    if isinstance(node.op, ast.Div):
        return Box("fraction", parts=(left, right))
    if isinstance(node.op, ast.Pow):
        if right.kind == "fraction":
            right = row(right.parts[0], Box("word", "/"), right.parts[1])
        is_plain = _operand(node.left) or isinstance(node.left, ast.Constant)
        return Box("power", parts=(left if is_plain else _bracketed(left), right))
    is_product = isinstance(node.op, ast.Mult)
    if is_product and _is_sum(node.left):
        left = _bracketed(left)
    if not isinstance(node.op, ast.Add) and _is_sum(node.right):
        right = _bracketed(right)
    sign = ("⋅" if symbolic else "×") if is_product else "+" if isinstance(node.op, ast.Add) else "−"
    return row(left, Box("sign", sign), right)


def _is_sum(node: ast.expr) -> bool:
    return isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub)


def _bracketed(box: Box) -> Box:
    return Box("brackets", parts=(box,))
