"""A calculation that a system might be making in place of the Code's."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from calculations.analysis.slips import Slip, slips_in
from calculations.drafting.tree import Aggregate, Node, Symbol
from calculations.engine.columns import Columns
from calculations.engine.plan import Plan
from calculations.engine.rules import Rule
from calculations.engine.sources import Catalogue
from calculations.engine.space import Space
from calculations.engine.tables import Column, Rows
from calculations.engine.vector import Gap, Vector
from calculations.faults import listed


@dataclass(frozen=True, eq=False)
class Rival:
    kind: str
    cause: str
    changes: frozenset[str]
    """The symbols whose values it alters in the first place."""
    slips: Sequence[tuple[Rule, Slip]] = ()
    inputs: Callable[[Columns], Mapping[str, Column]] | None = None
    """Columns to read in place of the Code's own values, given the Code's calculation."""
    finish: Callable[[Vector], Vector] | None = None
    """Done to each result, and to nothing that other results rest on."""

    def affects(self, variable: str, plan: Plan) -> bool:
        own = variable in self.changes and not self.inputs
        return own or (not self.finish and not self.changes.isdisjoint(plan.beneath(variable)))

    def columns(self, code: Columns) -> Columns:
        """May raise `Refusal`: the cases need not suit a formula that the Code does not have."""
        plan, tables = code.space.plan, code.space.tables
        for rule, slip in self.slips:
            plan = plan.replacing(rule, slip.formula)
        inputs = self.inputs(code) if self.inputs else {}
        # What such a system reads before the first period is not known. It is not the 0 that the Code would take.
        unknown = {slip.neighbour: _UNKNOWN for _, slip in self.slips if slip.neighbour}
        if not inputs and not unknown:
            return Columns(Space(plan, code.space.catalogue)) if self.slips else code
        tables = replace(tables, inputs={**tables.inputs, **inputs}, openings={**unknown, **tables.openings})
        return Columns(Space(replace(plan, given=plan.given.union(inputs)), Catalogue(tables)))


_UNKNOWN = Column(Rows({}, 1), Vector.of([Gap.MISSING]))


def slips_of(rule: Rule, plan: Plan) -> tuple[Slip, ...]:
    counts = (each.variable for each in plan.all_rules() if _is_count(each.equation.formula))
    counted = frozenset(counts).union(name for name in plan.given if name.startswith("N"))
    return slips_in(rule.equation, counted, plan.recurrences.get(rule.variable, frozenset()))


def slipped(plan: Plan) -> Iterator[Rival]:
    """Each slip in each formula, and then each slip made alike in formulas of one pattern."""
    alike: dict[tuple[Node, Node], list[tuple[Rule, Slip]]] = defaultdict(list)
    for rule in plan.all_rules():
        for slip in slips_of(rule, plan):
            yield _slipping([(rule, slip)])
            alike[_pattern(rule.equation.formula, slip.formula)].append((rule, slip))
    yield from (_slipping(each) for each in alike.values() if len(each) == len(dict(each)) > 1)


def _slipping(slips: Sequence[tuple[Rule, Slip]]) -> Rival:
    (first, slip), others = slips[0], [rule for rule, _ in slips[1:]]
    elsewhere = dict.fromkeys(
        each.variable if each.provision == first.provision else each.provision.label for each in others
    )
    cause = f"{first.provision.label}: {slip.words}" + (f", and likewise for {listed(elsewhere)}" if others else "")
    return Rival("slip", cause, frozenset(rule.variable for rule, _ in slips), slips)


def _pattern(formula: Node, slipped: Node) -> tuple[Node, Node]:
    """Both, with each symbol known only by its turn."""
    turns = {name: str(turn) for turn, name in enumerate(dict.fromkeys(each.name for each in formula.symbols()))}

    def anonymous(node: Node) -> Node:
        return Symbol(turns[node.name], node.moved) if isinstance(node, Symbol) else node

    return formula.rewrite(anonymous), slipped.rewrite(anonymous)


def _is_count(formula: Node) -> bool:
    return isinstance(formula, Aggregate) and formula.function == "count"
