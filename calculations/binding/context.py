"""What the parts of binding share while they work through one outline."""

from collections.abc import Collection, Mapping
from copy import copy
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count

from calculations.binding import footprints, inputs
from calculations.binding.footprints import Footprints
from calculations.binding.outline import Outline
from calculations.binding.scope import FormulaScope
from calculations.binding.survey import Survey
from calculations.drafting import tree
from calculations.engine.frames import Frame
from calculations.engine.plan import Expression, Ranking, Variable
from calculations.engine.sources import Source
from calculations.faults import Fault


@dataclass(frozen=True)
class Shape:
    """What the readers of a definition need to know of it."""

    own: tuple[str, ...]
    """The keys of its own subscripts."""
    carried: Mapping[str, Fault | None] = field(default_factory=dict)
    """Other keys that it varies by, such as `case`, each with what to say if a reader cannot supply it."""
    footprints: Footprints = ()
    ranking: Ranking | None = None

    @property
    def keys(self) -> tuple[str, ...]:
        return (*self.own, *(key for key in self.carried if key not in self.own))

    def table_by(self, key: str) -> Frame | None:
        """The first table beneath it that is read at its own member of this key."""
        return next((footprint.table for footprint in self.footprints if (key, key) in footprint.columns), None)


class Context:
    def __init__(self, outline: Outline, survey: Survey) -> None:
        self.outline, self.survey = outline, survey
        self.unit_types = list(outline.eras[0].text.unit_types)
        self.shapes: dict[Variable, Shape] = {}
        self.known_footprints: dict[Expression, Footprints] = {}
        self.sources: dict[Variable, Source] = {}
        self.notes: dict[str, None] = {}
        self.untyped: dict[str, None] = {}
        """The letters, u or v, that were taken as every unit."""
        self.is_only_a_result = False
        """No other formula reads the variable in hand, so nothing else can bind a key for it."""
        self.stepping: Collection[Variable] = ()
        """The variables being bound. Only those of a recurrence read one another."""
        self._slots = count(1)

    def note(self, text: str) -> None:
        self.notes[text] = None

    def aside(self) -> "Context":
        """For a formula that is only being tried. What is assumed in binding it is not said of the Code's."""
        aside = copy(self)
        aside.notes, aside.untyped = {}, {}
        return aside

    def fresh_slot(self, key: str) -> str:
        return f"{key}#{next(self._slots)}"

    def has(self, scope: FormulaScope, key: str) -> bool:
        """The points of a curve may come from the register, with no column in the cases."""
        return scope.has(key) or key in self._curve_keys

    def shape(self, variable: Variable) -> Shape:
        return self.shapes[variable]

    def footprints(self, node: Expression) -> Footprints:
        if node not in self.known_footprints:
            self.known_footprints[node] = footprints.union(map(self.footprints, node.operands))
        return self.known_footprints[node]

    def source(self, variable: Variable) -> Source:
        if variable not in self.sources:
            if columns := self.outline.given.get(variable):
                self.sources[variable] = inputs.source_of(self.survey, variable.symbol, columns, variable.keys)
            else:
                self.sources[variable] = self._parameters[variable.symbol]
        return self.sources[variable]

    @cached_property
    def solved(self) -> set[str]:
        """The keys of "the value of Θ that satisfies …"."""
        return {self.survey.keys.of(node.letter) for node in self.outline.nodes() if isinstance(node, tree.Solve)}

    @cached_property
    def _parameters(self) -> dict[str, Source]:
        def by_symbol() -> dict[str, Source]:
            sources = (inputs.parameter_source(self.outline.eras, symbol) for symbol in self.outline.parameters)
            return {source.name: source for source in sources if source}

        return self.survey.once(("parameters", *self.outline.eras, *self.outline.parameters), by_symbol)

    @cached_property
    def _curve_keys(self) -> set[str]:
        keys: set[str] = set()
        for source in self._parameters.values():
            keys.update(source.keys)
        return keys
