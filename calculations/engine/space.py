"""A plan laid over a check's tables: which keys each value varies by, and at which keys it exists.

A table's keys govern, not a symbol's subscripts, so a formula for one unit in one period serves a file of any shape.
Subscripts matter only where a formula steps along one, or sums over it.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cached_property, reduce

import numpy as np

from calculations.code.calendar import day_number
from calculations.code.keys import CONTAINED_IN, KEY_OF_LETTER, TIME_KEYS, UNIT_TYPE, key_of
from calculations.drafting.tree import Aggregate, Node, Solve, Symbol
from calculations.engine.frames import ERA, Frame, join, reach
from calculations.engine.plan import Plan
from calculations.engine.rules import Rule
from calculations.engine.sources import Catalogue, Source, parameter_source
from calculations.engine.tables import UNKNOWN
from calculations.engine.vector import Integers
from calculations.faults import listed

Keys = frozenset[str]
Ranging = Aggregate | Solve
NO_RULE, SEVERAL_RULES, NO_UNIT_TYPE = -1, -2, -3


def named_by(symbol: Symbol) -> Keys:
    return frozenset(key_of(each.letter) for each in symbol.subscripts)


class Space:
    def __init__(self, plan: Plan, catalogue: Catalogue) -> None:
        self.plan = plan
        self.catalogue = catalogue
        self.tables = catalogue.tables
        self.openings: dict[str, Source] = {}
        self._keys: dict[str, Keys] = {}
        self._domains: dict[tuple[Keys, tuple[Frame, ...], bool], Frame] = {}
        self._narrowed: dict[str, Source] = {}
        self._domain_of: dict[tuple[str, bool], Frame] = {}
        self._choices: dict[str, tuple[Source | None, Integers]] = {}

    @cached_property
    def sources(self) -> dict[str, Source]:
        """Each leaf that has values, and the unit type where a rule depends on it."""
        given = {name: column for name, column in self.tables.inputs.items() if name in self._read}
        linked = {self.container(node) for node in self.plan.nodes() if isinstance(node, Aggregate)}
        linked |= {key for column in given.values() for key in column.rows.keys}
        containers = frozenset(key for key in linked if key and any(key in each for each in CONTAINED_IN.values()))
        found = {name: self.catalogue.source(column, containers) for name, column in given.items()}
        parameters = {
            name: parameter_source(self.plan, self.tables, name) for name in self.plan.leaves if name not in found
        }
        return found | {name: source for name, source in parameters.items() if source}

    @cached_property
    def sets(self) -> dict[str, Source]:
        return {letter: self._set(letter, self.catalogue.source(column)) for letter, column in self.tables.sets.items()}

    def _set(self, letter: str, source: Source) -> Source:
        """A set of days may be marked on each of their periods."""
        sums = (node for node in self.plan.nodes() if isinstance(node, Aggregate) and node.within == letter)
        members = {key_of(node.letter) for node in sums} & source.frame.reach
        finer = _finer_times(members) - members
        return source.by((source.keys - finer) | members, f"a {listed(members, 'or')} is wholly in {letter} or not")

    def container(self, node: Ranging) -> str | None:
        """The key that holds a sum's terms, unless they are held by a set, or by nothing."""
        within = node.within if isinstance(node, Aggregate) else None
        if within is None or within in self.tables.sets:
            return None
        return key_of(within) if within in KEY_OF_LETTER or within in self.tables.axes else None

    def membership(self, node: Ranging) -> Source | None:
        return self.sets.get(node.within or "") if isinstance(node, Aggregate) else None

    def source_for(self, name: str, frame: Frame) -> Source:
        source = self.sources[name]
        return source if (source.keys - {ERA}).issubset(frame.reach) else self.narrowed(name)

    def narrowed(self, name: str) -> Source:
        """An input without the keys that it is merely repeated over, as a price is beside each band of an offer."""
        if name not in self._narrowed:
            source, named = self.sources[name], self._subscripts.get(name, frozenset())
            own = named.union(*(CONTAINED_IN.get(key, ()) for key in named))
            spare = self.ranged_keys - own
            kept = (source.keys - spare) | (named & source.frame.reach)
            collapsed = source.collapsed(kept) if source.keys & spare else source
            self._narrowed[name] = collapsed if isinstance(collapsed, Source) else source
        return self._narrowed[name]

    @cached_property
    def ranged_keys(self) -> Keys:
        """The keys that some sum runs over, with those that move when they do."""
        moved = {key_of(each.letter) for node in self.plan.nodes() if isinstance(node, Symbol) for each in node.moved}
        return _summed(self.plan.nodes()) | _finer_times(moved)

    def summed_beneath(self, variable: str) -> Keys:
        names = [variable, *filter(self.plan.calculates, self.plan.beneath(variable))]
        return _summed(
            node for name in names for rule in self.plan.rules[name] for node in rule.equation.formula.walk()
        )

    def keys_of(self, variable: str) -> Keys:
        """The keys that a calculated variable varies by."""
        if variable not in self._keys:
            group = self.plan.recurrences.get(variable, {variable})
            found = dict.fromkeys(group, frozenset[str]())
            while any(self._keys.get(name) != keys for name, keys in found.items()):
                self._keys |= found
                found = {name: found[name] | self._keys_of_rules(name) for name in group}
        return self._keys[variable]

    def free_keys(self, node: Node, named: Keys) -> Keys:
        """`named` are the keys that the formula's left side, or a sum around the node, holds still."""
        if isinstance(node, Symbol):
            return self._keys_of_symbol(node)
        if not isinstance(node, Ranging):
            return frozenset().union(*(self.free_keys(child, named) for child in node.children()))
        inside = self.keys_inside(node, named)
        held = self.held(node, named)
        return (inside - self.released(node, named)) | (held & reach(self.tables, inside) & self._moving_with(node))

    def keys_inside(self, node: Ranging, named: Keys) -> Keys:
        members = self.membership(node)
        inside = (self.free_keys(child, named | {key_of(node.letter)}) for child in node.children())
        return frozenset(members.keys if members else ()).union(*inside)

    def held(self, node: Ranging, named: Keys) -> Keys:
        """The keys that stay still under a sum. A day's charge may sum over its whole month, or over a set of days."""
        if container := self.container(node):
            crossed = {key for key in self._moving_with(node) if container in CONTAINED_IN.get(key, ())}
            return (named - crossed - {key_of(node.letter)}) | {container}
        if isinstance(node, Aggregate) and node.within:
            members = self.membership(node)
            named -= self._moving_with(node).intersection(TIME_KEYS).difference(members.keys if members else ())
        return named - {key_of(node.letter)}

    def released(self, node: Ranging, named: Keys) -> Keys:
        """The keys that vary from one term of a sum to the next."""
        return (self._moving_with(node) - self.held(node, named)) | {key_of(node.letter)}

    def inputs_beneath(self, nodes: Iterable[Node]) -> list[Source]:
        """The sources that these nodes rest on, however indirectly."""
        names = [symbol.name for node in nodes for symbol in node.symbols()]
        calculated = [name for name in names if self.plan.calculates(name)]
        names += [each for name in calculated for each in self.plan.beneath(name)]
        return [self.sources[name] for name in dict.fromkeys(names) if name in self.sources]

    def domain(self, variable: str, *, complete: bool = False) -> Frame:
        """The keys at which a variable's inputs have rows: any of them, or with `complete` all."""
        if (variable, complete) not in self._domain_of:
            self._domain_of[variable, complete] = self._domain(variable, complete)
        return self._domain_of[variable, complete]

    def _domain(self, variable: str, complete: bool) -> Frame:
        """Variables that rest on the same tables get the very same frame, and so need no join."""
        keys = self.keys_of(variable)
        sources = self.inputs_beneath(rule.equation.formula for rule in self.plan.rules[variable])
        sources += [each for each in (self.sources.get(UNIT_TYPE), *self.sets.values()) if each and each.keys <= keys]
        frames = tuple(sorted(dict.fromkeys(each.frame for each in sources), key=lambda frame: -frame.size))
        complete = complete and len(frames) > 1
        if (keys, frames, complete) not in self._domains:
            parts = [
                frame.distinct(keys & frame.reach if not keys >= set(frame.keys) else frame.keys) for frame in frames
            ]
            alike = [
                reduce(lambda a, b: join(a, b, keep_left=not complete, keep_right=not complete), each)
                for each in finest(parts)
            ]
            self._domains[keys, frames, complete] = reduce(join, alike) if alike else Frame(self.tables, {}, 1)
        return self._domains[keys, frames, complete]

    def dated(self, frame: Frame) -> Frame:
        """The frame with each row's era, where that can make a difference."""
        if not self.plan.varies:
            return frame
        if "day" not in frame.reach or not self.tables.is_dated("day"):
            return frame if ERA in frame.keys else frame.with_keys({ERA: np.zeros(frame.size, np.int64)})
        starts = [day_number(era.start) for era in self.plan.eras[1:]]
        eras = np.maximum(np.searchsorted(starts, frame["day"], side="right"), 1)
        return frame.with_keys({ERA: np.where(frame["day"] == UNKNOWN, 0, eras)})

    def choose(self, variable: str, frame: Frame) -> Integers | int:
        """For each row of a `dated` frame, the position of the variable's rule that applies, or why there is none."""
        if variable not in self._choices:
            self._choices[variable] = self._choice_table(variable)
        source, table = self._choices[variable]
        columns: Integers | int = -1
        if source and source.keys:
            values = self.source_for(UNIT_TYPE, frame).at(frame)
            columns = np.where(values.is_number, values.numerators, -1)
        elif source and source.values.is_number[0]:
            columns = int(source.values.numerators[0])
        chosen = table[frame[ERA] if len(table) > 1 else 0, columns]
        if not chosen.ndim or (chosen.size and chosen.min() == chosen.max()):
            return int(chosen.flat[0])
        return chosen

    def _choice_table(self, variable: str) -> tuple[Source | None, Integers]:
        """A row for each era and a column for each unit type, the last being for none."""
        rules = self.plan.rules[variable]
        source = self.sources.get(UNIT_TYPE) if _by_unit_type(rules) else None
        types = list(self.plan.eras[0].text.unit_types) if source else []
        table = [
            [*(_applying(rules, era, each) for each in types), NO_UNIT_TYPE if source else _applying(rules, era, None)]
            for era in range(len(self.plan.eras) if self.plan.varies else 1)
        ]
        return source, np.array(table)

    @cached_property
    def _read(self) -> frozenset[str]:
        by_type = any(map(_by_unit_type, self.plan.rules.values()))
        return frozenset((*self.plan.leaves, *([UNIT_TYPE] if by_type else [])))

    @cached_property
    def _subscripts(self) -> dict[str, Keys]:
        """Each symbol's own subscripts, and those that a variable made from it is used with but not defined with."""
        named: dict[str, Keys] = {UNIT_TYPE: frozenset({"unit", "cmu", "site", "interconnector"})}
        for symbol in (node for node in self.plan.nodes() if isinstance(node, Symbol)):
            named[symbol.name] = named.get(symbol.name, frozenset()) | named_by(symbol)
        for variable, rules in self.plan.rules.items():
            extra = frozenset().union(
                *(named.get(variable, frozenset()) - named_by(rule.equation.target) for rule in rules)
            )
            named |= {name: named[name] | extra for name in self.plan.beneath(variable)}
        return named

    def _moving_with(self, node: Ranging) -> Keys:
        return frozenset(CONTAINED_IN.get(key_of(node.letter), ()))

    def _keys_of_rules(self, variable: str) -> Keys:
        rules = self.plan.rules[variable]
        keys = frozenset().union(
            *(self.free_keys(rule.equation.formula, named_by(rule.equation.target)) for rule in rules)
        )
        if UNIT_TYPE in self.sources and _by_unit_type(rules):
            keys |= self._keys_of_symbol(Symbol(UNIT_TYPE))
        return keys

    def _keys_of_symbol(self, symbol: Symbol) -> Keys:
        if self.plan.calculates(symbol.name):
            keys = self.keys_of(symbol.name)
        else:
            source = self.narrowed(symbol.name)
            keys = frozenset(source.frame.keys) - {ERA}
        fixed = {key_of(each.letter) for each in symbol.moved if each.at is not None}
        if (opening := self.tables.openings.get(symbol.name)) and symbol.moved:
            keys |= set(opening.rows.keys) - self.ranged_keys
        return keys.difference(fixed, *(CONTAINED_IN.get(key, ()) for key in fixed))


def finest(frames: Collection[Frame]) -> Iterator[list[Frame]]:
    """Frames with the same keys, leaving out any whose keys all follow from another's."""
    kept: list[Frame] = []
    for frame in sorted(frames, key=lambda each: (-len(each.reach), -len(each.keys))):
        if frame.keys and not any(other.reach.issuperset(frame.keys) for other in kept):
            kept.append(frame)
            yield [each for each in frames if set(each.keys) == set(frame.keys)]


def _summed(nodes: Iterable[Node]) -> Keys:
    bound = {key_of(node.letter) for node in nodes if isinstance(node, Ranging)}
    return _finer_times(bound).union(bound, *(CONTAINED_IN.get(key, ()) for key in bound))


def _finer_times(keys: set[str]) -> Keys:
    return frozenset(key for key in TIME_KEYS if keys.intersection(CONTAINED_IN.get(key, ())))


def _by_unit_type(rules: Collection[Rule]) -> bool:
    """A variable has no rules at all where none is for the unit types that the cases have."""
    return not rules or any(rule.unit_types for rule in rules)


def _applying(rules: Mapping[Rule, frozenset[int]], era: int, unit_type: str | None) -> int:
    found = [
        position
        for position, (rule, eras) in enumerate(rules.items())
        if era in eras and (unit_type is None or rule.unit_types is None or unit_type in rule.unit_types)
    ]
    return found[0] if len(found) == 1 else SEVERAL_RULES if found else NO_RULE
