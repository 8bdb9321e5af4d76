"""Units that do not agree. A typed number may carry any unit, as a symbol whose unit is unknown may."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from calculations.analysis.lint.draft import Draft, first_name
from calculations.analysis.lint.findings import Finding, LintRule
from calculations.analysis.units import Unit, unit_of
from calculations.analysis.words import said
from calculations.drafting import tree
from calculations.drafting.tree import Node
from calculations.operators import FUNCTIONS

_HOURS = Unit.read("h")


def mismatches(draft: Draft) -> Iterator[Finding]:
    """QM (MWh) + qD (MW) × 10% is a fault, and so is a result in € whose formula gives €/h."""
    check = _UnitCheck(draft)
    for equation in draft.equations:
        findings_before = len(check.findings)
        wanted, given = check.unit(equation.target), check.unit(equation.formula)
        name = equation.target.name
        # A fault inside the formula would only show again in its result.
        if wanted and given and wanted != given and len(check.findings) == findings_before:
            cause = f"{name} is in {wanted}, but its formula gives {given}."
            check.findings.append(draft.about(name, LintRule.UNIT_MISMATCH, cause, _mend(wanted, given)))
        elif given and not wanted:
            check.worked_out[name] = given
    yield from check.findings


class _UnitCheck:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.worked_out: dict[str, Unit] = {}
        """The units of the paragraph's earlier results, where only their formulas give them."""
        self.findings: list[Finding] = []

    def unit(self, node: Node) -> Unit | None:
        match node:
            case tree.Symbol(name):
                return unit_of(name, self.draft.code, self.draft.description(name)) or self.worked_out.get(name)
            case tree.Unary("sqrt", operand):
                return (inside := self.unit(operand)) and inside ** Fraction(1, 2)
            case tree.Unary("-" | "abs", operand) | tree.Aggregate("sum" | "Max" | "Min", _, _, operand):
                return self.unit(operand)
            case tree.Call("Mod", operands):
                return self.shared(operands, "divided for a remainder")
            case tree.Call(function, (operand, *_)) if FUNCTIONS[function].keeps_unit:
                return self.unit(operand)
            case tree.Integral(_, profile):
                return (power := self.unit(profile)) and power * _HOURS
            case tree.Binary("+" | "-" as sign, left, right):
                return self.shared([left, right], "added together" if sign == "+" else "subtracted")
            case tree.Binary():
                return self.product(node)
            case tree.Extreme(function, operands):
                return self.shared(operands, f"compared by {function}")
            case tree.Compare(_, left, right):
                self.shared([left, right], "compared")
                return None
            case tree.Cases(conditions, values, otherwise):
                for condition in conditions:
                    self.unit(condition)
                return self.shared([*values, *filter(None, [otherwise])], "cases of one value")
            case tree.Solve(_, condition, body):
                self.unit(condition)
                return self.unit(body)
        for child in node.children():
            self.unit(child)
        return Unit() if isinstance(node, tree.Aggregate) and node.function == "count" else None

    def product(self, node: tree.Binary) -> Unit | None:
        left, right = (Unit() if _is_a_percentage(part) else self.unit(part) for part in (node.left, node.right))
        if node.operator == "^":
            return left**node.right.value if left and isinstance(node.right, tree.Number) else None
        if not left or not right:
            return None
        return left * right if node.operator == "×" else left * right**-1

    def shared(self, parts: Sequence[Node], how: str) -> Unit | None:
        """The one unit that these must all have."""
        known = [(part, unit) for part in parts if (unit := self.unit(part))]
        for part, unit in known[1:]:
            first, first_unit = known[0]
            if unit != first_unit:
                cause = f"{said(first)} ({first_unit}) and {said(part)} ({unit}) are {how}, but their units differ."
                mend = _mend(first_unit, unit)
                self.findings.append(self.draft.about(first_name(part), LintRule.UNIT_MISMATCH, cause, mend))
                return None
        return known[0][1] if known else None


def _is_a_percentage(node: Node) -> bool:
    """10% has no unit, though 0.5 may be hours."""
    if isinstance(node, tree.Binary | tree.Unary) and node.operator in ("+", "-"):
        return any(map(_is_a_percentage, node.children()))
    return isinstance(node, tree.Number) and node.text.endswith("%")


def _mend(one: Unit, other: Unit) -> str:
    if one * _HOURS == other or other * _HOURS == one:
        return "They differ by a time: multiply the power by the length of the period, in hours."
    return "Look for a missing factor, a wrong sign or a wrong symbol."
