"""A calculation that a system might be making in place of the Code's."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from calculations.analysis.slips import Slip, slips_in
from calculations.binding.outline import Outline
from calculations.code.reading import statement_in
from calculations.drafting.tree import Aggregate, Node, Symbol
from calculations.engine.plan import Rule, Variable
from calculations.engine.vector import Vector
from calculations.faults import listed
from calculations.verdicts.judging import Evaluation


@dataclass(frozen=True)
class Wording:
    """`F.5.3.1: PIMB 100 times too large`."""

    paragraphs: str
    value: str
    fault: str

    def among(self, others: Sequence["Wording"]) -> str:
        """In a product, nothing shows which of the factors was wrong."""
        values = dict.fromkeys(wording.value for wording in (self, *others))
        return f"{self.paragraphs}: {listed(values, 'or')} {self.fault}"

    def is_like(self, other: "Wording") -> bool:
        return self.fault.startswith(other.fault) or other.fault.startswith(self.fault)


@dataclass(frozen=True, eq=False)
class Rival:
    kind: str
    cause: str
    changes: frozenset[str]
    """The symbols whose values it alters in the first place."""
    slips: Sequence[tuple[Rule, Slip]] = ()
    evaluate: Callable[[Evaluation], Evaluation] | None = None
    """For one that keeps the Code's formulas: its calculation, given the Code's."""
    finish: Callable[[Vector], Vector] | None = None
    """Done to each result, and to nothing that other results rest on."""
    wording: Wording | None = None
    fewest: int = 1
    """It is not named for fewer origins than this."""
    origins_only: bool = False
    """It reads the system's earlier values, and so would give any knock-on, whatever the cause of that."""
    narrows: "Rival | None" = None
    """The same fault for every unit and time, where this one is confined to some."""

    def affects(self, variable: Variable, outline: Outline) -> bool:
        own = variable.symbol in self.changes
        return own or (not self.finish and any(below.symbol in self.changes for below in outline.beneath(variable)))

    def evaluation(self, code: Evaluation) -> Evaluation:
        """May raise `Refusal`: the cases need not suit a formula that the Code does not have."""
        if not self.slips:
            return self.evaluate(code) if self.evaluate else code
        slips = {rule: slip.formula for rule, slip in self.slips}
        # What such a system reads before the first period is not known. It is not the 0 that the Code would take.
        unknown = frozenset(slip.neighbour for _, slip in self.slips if slip.neighbour)
        return code.varied(slips, {}, unknown)


def slips_of(rule: Rule, outline: Outline) -> tuple[Slip, ...]:
    counts = (other.variable for other in outline.all_rules() if _is_count(other.equation.formula))
    counted = frozenset(counts).union(given.symbol for given in outline.given if given.symbol.startswith("N"))
    recurring: set[str] = set()
    for variable, group in outline.recurrences.items():
        if variable.symbol == rule.variable:
            recurring.update(member.symbol for member in group)
    return slips_in(rule.equation, counted, frozenset(recurring))


def as_printed(outline: Outline, rules: Sequence[Rule]) -> Iterator[Rival]:
    """Where a paragraph runs on an interpretation, the system may have been built from what is printed."""
    known = {*outline.rules, *outline.leaves}
    for provision in dict.fromkeys(rule.provision for rule in rules if rule.provision.reading):
        equations = statement_in(provision.text, outline.eras[0].text).equations
        printed = {equation.target.name: equation.formula for equation in equations}
        slips, read = [], set()
        for variable, its_rules in outline.rules.items():
            for rule in its_rules:
                formula = printed.get(rule.variable, rule.equation.formula)
                if rule.provision == provision and formula != rule.equation.formula:
                    slips.append((rule, Slip("as printed", rule.equation, formula)))
                    read |= {mention.variable for mention in outline.variables.mentions(variable, rule, formula)}
        if slips and read <= known:
            cause = f"{provision.label}: the formula as printed, in place of its interpretation"
            yield Rival("slip", cause, frozenset(rule.variable for rule, _ in slips), slips)


def slipped(outline: Outline, rules: Sequence[Rule]) -> Iterator[Rival]:
    """Each slip in each formula, and then each slip made alike in formulas of one pattern."""
    alike: dict[tuple[Node, Node], list[tuple[Rule, Slip]]] = defaultdict(list)
    for rule in rules:
        for slip in slips_of(rule, outline):
            yield _slipping([(rule, slip)])
            alike[_pattern(rule.equation.formula, slip.formula)].append((rule, slip))
    for slips in alike.values():
        slipping_rules = {rule for rule, _ in slips}
        if len(slips) > 1 and len(slipping_rules) == len(slips):
            yield _slipping(slips)


def _slipping(slips: Sequence[tuple[Rule, Slip]]) -> Rival:
    (first, slip), others = slips[0], [rule for rule, _ in slips[1:]]
    elsewhere = dict.fromkeys(
        rule.variable if rule.provision == first.provision else rule.provision.label for rule in others
    )
    cause = f"{first.provision.label}: {slip.words}" + (f", and likewise for {listed(elsewhere)}" if others else "")
    return Rival("slip", cause, frozenset(rule.variable for rule, _ in slips), slips)


def _pattern(formula: Node, slipped: Node) -> tuple[Node, Node]:
    """Both, with each symbol known only by its turn."""
    turns = {name: str(turn) for turn, name in enumerate(dict.fromkeys(symbol.name for symbol in formula.symbols()))}

    def anonymous(node: Node) -> Node:
        return Symbol(turns[node.name], node.moved) if isinstance(node, Symbol) else node

    return formula.rewrite(anonymous), slipped.rewrite(anonymous)


def _is_count(formula: Node) -> bool:
    return isinstance(formula, Aggregate) and formula.function == "count"
