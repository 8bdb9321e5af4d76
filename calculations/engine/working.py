"""The working behind one value: each formula with this case's numbers in it.

For `C = P × (Q - R)` a step has the formula, then `= 50 × (12 - 2)`, `= 50 × 10` and `= 500`, and says which row of
which file each number came from. A symbol that a formula calculates gets a step of its own.
"""

from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from calculations.code.calendar import NESTING
from calculations.code.text import CodeText
from calculations.drafting import tree
from calculations.drafting.latex import Shown, to_latex
from calculations.engine import exhibits
from calculations.engine.calculation import Calculation
from calculations.engine.figures import figure, figure_latex
from calculations.engine.frames import Frame
from calculations.engine.plan import Apply, Area, Choice, Constant, Expression, Fold, Read, Shifted, Use, Variable
from calculations.engine.reasons import Reasons
from calculations.engine.steps import Line, Operand, Profile, RankedList, Step, Working
from calculations.engine.tables import UNKNOWN
from calculations.engine.vector import Gap

MOST_STEPS = 8
TERMS_SHOWN = 4


def working(calculation: Calculation, text: CodeText, variable: Variable, at: Frame) -> Working:
    """`at` is one row, with a column for each of the variable's keys."""
    reasons = Reasons(calculation, text)
    waiting = deque([(variable, at)])
    steps: dict[tuple[Variable, str], Step | None] = {}
    while waiting:
        writer = _StepWriter(reasons, *waiting.popleft())
        if (writer.variable, writer.key) not in steps:
            steps[writer.variable, writer.key] = writer.step() if len(steps) < MOST_STEPS else None
            waiting += writer.calculated
    shown = tuple(filter(None, steps.values()))
    return Working(shown, len(steps) - len(shown))


class _StepWriter:
    def __init__(self, reasons: Reasons, variable: Variable, at: Frame) -> None:
        self.reasons, self.variable, self.at = reasons, variable, at
        self.glossary = reasons.text.glossary
        self.key = reasons.tables.describe(at.at(0))
        self.lines: list[Line] = []
        self.operands: dict[tuple[str, str], Operand] = {}
        self.ranked: list[RankedList] = []
        self.profiles: list[Profile] = []
        self.calculated: list[tuple[Variable, Frame]] = []
        """The variables that it reads, which each have a step of their own."""

    def step(self) -> Step:
        calculation, symbol = self.reasons.calculation, self.variable.symbol
        known = all(self.at[key][0] != UNKNOWN for key in calculation.plan.definitions[self.variable].keys)
        value = calculation.calculate(self.variable, self.at)[0] if known else Gap.MISSING
        applying, provision = self.reasons.formula(self.variable, self.at), None
        if not isinstance(applying, int):
            rule, formula = applying
            provision = rule.provision
            if known:
                self.formula(rule.equation.target, formula, self.at)
                self.ranked += exhibits.ranked_lists(self.reasons, formula, self.at)
        return Step(
            symbol,
            self.key,
            provision.label if provision else "",
            provision.identity if provision else "",
            bool(provision and provision.reading),
            tuple(self.lines),
            tuple(self.operands.values()),
            figure(value, self.glossary.get(symbol)),
            self.unit(symbol),
            self.reasons.of_variable(self.variable, self.at) if isinstance(value, Gap) else "",
            tuple(self.ranked),
            tuple(dict.fromkeys(self.profiles)),
        )

    def unit(self, symbol: str) -> str:
        return self.glossary[symbol].unit if symbol in self.glossary else ""

    def formula(self, target: tree.Symbol, node: Expression, at: Frame) -> None:
        """Follows the cases to the branch taken, then works it out a layer at a time."""
        if isinstance(node, Choice):
            if taken := self.branch(node, at):
                self.formula(target, taken, at)
        elif isinstance(node, Fold) and isinstance(node.drafted, tree.Solve):
            fitting = self.reasons.terms(node, at).frame
            for fit in map(fitting.row, range(min(fitting.size, TERMS_SHOWN))):
                words = f"{node.drafted.letter} = {self.reasons.member(node, fit)} fits"
                self.condition(node.range.conditions[-1], fit, words)
                self.formula(target, node.term, fit)
        elif node.drafted:
            self.lines.append(Line(to_latex(tree.Equation(target, node.drafted))))
            if not isinstance(node.drafted, tree.Number):
                stages = self.stages(self.with_values(node, at), node, at)
                result = figure_latex(self.reasons.value(node, at), self.glossary.get(target.name))
                self.lines += [Line(f"= {stage}") for stage in dict.fromkeys([*stages, result])]

    def branch(self, node: Choice, at: Frame) -> Expression | None:
        for condition, value in node.branches:
            tested = self.reasons.value(condition, at)
            if isinstance(tested, Gap):
                self.condition(condition, at, "Cannot be decided")
                return None
            self.condition(condition, at, "Holds" if tested else "Does not hold")
            if tested:
                return value
        return node.otherwise

    def condition(self, node: Expression, at: Frame, words: str) -> None:
        assert node.drafted
        self.lines.append(Line(to_latex(node.drafted), words))
        if _parts(node) or isinstance(node.drafted, tree.Symbol):
            self.lines.append(Line(to_latex(self.with_values(node, at)), "With these values"))

    def with_values(self, node: Expression, at: Frame) -> tree.Node:
        """The formula with a value in place of each symbol and each sum."""
        drafted = node.drafted
        if isinstance(drafted, tree.Number):
            return drafted
        if drafted and _parts(node):
            parts = iter(_parts(node))
            return drafted.with_children(lambda _: self.with_values(next(parts), at))
        if isinstance(drafted, tree.Symbol):
            self.operand(node, drafted, at)
        elif isinstance(node, Fold) and isinstance(drafted, tree.Aggregate):
            self.sum(node, drafted, at)
        elif isinstance(node, Area) and drafted:
            area = figure(self.reasons.value(node, at))
            self.record(drafted, {}, area, "", "the area under the profile, with time in hours")
            self.profiles += filter(None, [exhibits.profile(self.reasons, node, at)])
        return self.shown(node, at)

    def shown(self, node: Expression, at: Frame) -> Shown:
        value, drafted = self.reasons.value(node, at), node.drafted
        if drafted and tree.is_condition(drafted) and isinstance(value, Fraction):
            return Shown(rf"\text{{{'true' if value else 'false'}}}")
        term = self.glossary.get(drafted.name) if isinstance(drafted, tree.Symbol) else None
        return Shown(figure_latex(value, term))

    def stages(self, shown: tree.Node, node: Expression, at: Frame) -> list[str]:
        """The LaTeX of each line, as the innermost operations give way to their values."""

        def one_layer_in(visible: tree.Node, bound: Expression) -> tree.Node:
            if isinstance(visible, Shown | tree.Number):
                return visible
            if all(isinstance(child, Shown | tree.Number) for child in visible.children()):
                return self.shown(bound, at)
            parts = iter(_parts(bound))
            return visible.with_children(lambda child: one_layer_in(child, next(parts)))

        stages = []
        while not isinstance(shown, Shown | tree.Number):
            stages.append(to_latex(shown))
            shown = one_layer_in(shown, node)
        return stages

    def sum(self, node: Fold, drafted: tree.Aggregate, at: Frame) -> None:
        terms = self.reasons.terms(node, at).frame
        listed = f", of which the first {TERMS_SHOWN} are listed" if terms.size > TERMS_SHOWN else ""
        origin = f"over {terms.size:,} value{'s' * (terms.size != 1)} of {node.range.key}{listed}"
        slots = {name.partition("#")[0]: member for name, member in at.at(0).items() if isinstance(name, str)}
        self.record(drafted, slots, figure(self.reasons.value(node, at)), "", origin)
        for row in range(min(terms.size, TERMS_SHOWN)):
            self.with_values(node.term, terms.row(row))

    def operand(self, node: Expression, symbol: tree.Symbol, at: Frame) -> None:
        value = figure(self.reasons.value(node, at), self.glossary.get(symbol.name))
        read: Expression | None = node
        opening = False
        while isinstance(read, Shifted):
            moved_from = read
            read, at = self.reasons.moved(read, at)
            opening |= read is moved_from.opening
        if opening and isinstance(read, Choice):
            [(is_carried, carried)] = read.branches
            read = carried if self.reasons.value(is_carried, at) else read.otherwise
        if isinstance(read, Read | Use):
            there, origin = self.reasons.there(read, at), self.reasons.origin(read, at)
            if isinstance(read, Use):
                # The working of a running total would otherwise go back through every period before.
                is_an_earlier_step = read is not node and read.variable in self.reasons.calculation.plan.recurrences
                if not is_an_earlier_step:
                    self.calculated.append((read.variable, there))
            if opening:
                origin = f"opening value, {origin}"
            self.record(symbol, there.at(0), value, self.unit(symbol.name), origin)
        else:
            zero = isinstance(read, Constant) and read.value is not None
            why_zero = "no opening value is given, so 0"
            if self.reasons.tables.follows_another:
                why_zero = "nothing is carried into this period, so 0"
            self.record(symbol, {}, value, self.unit(symbol.name), why_zero if zero else "no row")

    def record(self, node: tree.Node, members: dict[str, int], value: str, unit: str, origin: str) -> None:
        own = self.at.at(0)
        differing = {}
        for name, member in members.items():
            if own.get(name) != member and not self._is_implied(name, member):
                differing[name] = member
        key = self.reasons.tables.describe(differing)
        latex = to_latex(replace(node, bracketed=False))
        self.operands.setdefault((latex, key), Operand(latex, value, unit, origin, key))

    def _is_implied(self, key: str, member: int) -> bool:
        """The month of the step's own period goes without saying."""
        tables = self.reasons.tables
        if not tables.is_dated(key):
            return False
        for inner, own in self.at.at(0).items():
            is_within = key in NESTING.get(inner, ()) and tables.is_dated(inner)
            if is_within and tables.calendar.containing(key, inner, own) == member:
                return True
        return False


def _parts(node: Expression) -> Sequence[Expression]:
    """One for each child of what was drafted. None for what is shown as a single value."""
    parts: Sequence[Expression] = ()
    if isinstance(node, Apply):
        parts = node.arguments
    elif isinstance(node, Choice):
        conditions, values = zip(*node.branches, strict=True)
        parts = [*conditions, *values, *([node.otherwise] if node.otherwise.drafted else [])]
    return parts if all(part.drafted for part in parts) else ()
