"""Reading what is typed into a number's field: a number or a simple sum, with a unit. Nothing typed is ignored."""

import ast
import operator
import re
from collections.abc import Callable, Sequence
from decimal import Decimal, DecimalException

from fmdesk.errors import Refused
from fmdesk.exchange.tables.numbers import parse_amount

_LONGEST = 200
_NUMBER = re.compile(r"(?:[0-9][0-9.,'’]*(?: [0-9]{3}(?![0-9])[0-9.,]*)*|[.,][0-9]+)(?:[eE][-+]?[0-9]{1,2})?")
_PARTS = re.compile(
    rf"(?P<equals>=?) ?(?P<sign>[-+]?) ?(?P<before>[A-Za-z]{{3}}|(?:US)?[$€£¥₹])?"
    rf"(?P<sum>(?:{_NUMBER.pattern}|[-+*/() ]|[xX](?= ?[-0-9(.,]))++)(?P<after>.*)"
)
_SPELLINGS = str.maketrans({"×": "*", "·": "*", "÷": "/", "−": "-", "–": "-"})
_OPERATIONS: dict[type[ast.operator], Callable[[Decimal, Decimal], Decimal]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}


def _value(node: ast.expr, numbers: Sequence[Decimal]) -> Decimal:
    match node:
        case ast.Constant(int(position)):
            return numbers[position]
        case ast.UnaryOp(ast.USub(), operand):
            return -_value(operand, numbers)
        case ast.UnaryOp(ast.UAdd(), operand):
            return _value(operand, numbers)
        case ast.BinOp(left, operation, right) if type(operation) in _OPERATIONS:
            return _OPERATIONS[type(operation)](_value(left, numbers), _value(right, numbers))
    raise SyntaxError


def _worked_out(text: str, mark: str) -> Decimal:
    """Python only parses the sum, with each number replaced by its position. Decimals then do the arithmetic."""
    numbers: list[Decimal] = []

    def position(found: re.Match[str]) -> str:
        numbers.append(parse_amount(found[0], mark)[0])
        return f" {len(numbers) - 1} "

    return _value(ast.parse(_NUMBER.sub(position, text).lower().replace("x", "*").strip(), mode="eval").body, numbers)


def typed_amount(text: str, mark: str) -> tuple[Decimal, str]:
    """Return the value of a text such as "12,5 m²", "=2*210" or "2x150 EUR", and its unit. `mark` is the decimal one.

    The caller must refuse a unit that does not fit, since whatever follows the sum is returned as the unit.
    """
    parts = _PARTS.fullmatch(" ".join(text.translate(_SPELLINGS).split())) if len(text) <= _LONGEST else None
    if parts is None or (parts["before"] and parts["after"]):
        raise Refused(f"“{text}” is not a number.")
    body = parts["sum"].strip()
    if not parts["equals"]:
        if re.search(r"[0-9)] ?[-/]", body):  # It could as well be a range or a date.
            raise Refused(f"“{text}” is not a number. To subtract or divide, begin with =.")
        if body.startswith("(") and _NUMBER.fullmatch(body[1:].removesuffix(")")):
            body = f"-{body}"  # As accountants write it.
    try:
        return _worked_out(parts["sign"] + body, mark), parts["before"] or parts["after"]
    except DecimalException:
        raise Refused(f"“{text}” divides by zero.") from None
    except (SyntaxError, Refused):
        raise Refused(f"“{text}” is not a number.") from None
