"""Proves from a plan that the results in one window read no row of another.

A time is *local* if it is known to lie in the window: a result's own period, the day of a local period, or a member
of a sum over a local day. The proof is that every table that was cut is read only at local times.

    CDAY_ud = Σ_{γ∈d} CIMB_uγ     passes: d is the result's own, so each γ is local
    CAVG_ud = Σ_γ CIMB_uγ         does not: nothing confines γ
"""

from collections.abc import Collection
from typing import assert_never

from calculations.binding.binder import Binding
from calculations.binding.symbols import CARRIED
from calculations.code.keys import FROM
from calculations.engine.frames import Frame
from calculations.engine.plan import (
    Apply,
    Area,
    Between,
    Choice,
    Constant,
    Containing,
    Coordinate,
    Expression,
    Fold,
    Listed,
    Lookup,
    Member,
    Only,
    Ranking,
    Read,
    Shifted,
    Time,
    Use,
    Variable,
)
from calculations.verdicts.partitions.partition import NotIndependent, Partition

Local = frozenset[str]
"""The slots that hold a local time."""


def prove(binding: Binding, partition: Partition, results: Collection[Variable]) -> list[Shifted]:
    """Raises `NotIndependent`, or gives the steps back in time. Those cross the window's edge, and are for `seams`."""
    if binding.survey.scenarios:
        raise NotIndependent(f"each {min(binding.survey.scenarios)} is a scenario of its own")
    proof = _Proof(binding, partition)
    for variable in results:
        if proof.times.isdisjoint(binding.plan.definitions[variable].keys):
            raise NotIndependent(f"{variable.symbol} is for a longer time")
        if not _owed_by_rows(binding, variable, partition.cut_events):
            raise NotIndependent(f"{variable.symbol} is owed for events of other times too")
    for variable, definition in binding.plan.definitions.items():
        proof.symbol = variable.symbol
        local = proof.times.intersection(definition.keys)
        for formula in filter(None, (*definition.formulas.values(), definition.unit_type)):
            proof.expression(formula, local)
    return proof.steps_back


def _owed_by_rows(binding: Binding, variable: Variable, events: frozenset[str]) -> bool:
    """A result by trade that no input has a row for is owed for every trade that any table names."""
    shape = binding.context.shape(variable)
    with_rows: set[str] = set()
    for footprint in shape.footprints:
        if not footprint.of_events:
            with_rows.update(key for key, at in footprint.columns if key == at)
    return events.intersection(shape.keys) <= with_rows


def shape_of(binding: Binding) -> list[str]:
    """How the tables were bound. Binding looks at their values, so one partition may be bound unlike another."""
    definitions = (f"{variable} {definition.keys}" for variable, definition in binding.plan.definitions.items())
    own_reads = (read for read in binding.reads() if not read.source.name.startswith(CARRIED))
    reads = (f"{read.source.name} {read.source.keys} {read.spare}" for read in own_reads)
    return [*definitions, *reads]


class _Proof:
    def __init__(self, binding: Binding, partition: Partition) -> None:
        self.partition, self.times, self.keys = partition, partition.window.times, binding.survey.keys
        self.steps_back: list[Shifted] = []
        self.symbol = ""
        """Whose formula is in hand."""

    def expression(self, node: Expression, local: Local) -> None:
        match node:
            case Constant():
                pass
            case Read():
                self._read(node, local, node.when)
            case Use():
                self._coordinates(node.at.values(), local)
                self._require(all(self._is_local(at, local) for key, at in node.at.items() if key in self.times))
            case Member():
                self._coordinates([node.at], local)
            case Apply() | Choice():
                for operand in node.operands:
                    self.expression(operand, local)
            case Fold():
                self._fold(node, local)
            case Shifted():
                self._shifted(node, local)
            case Area():
                self._require(self._is_local_time(node.during, local))
                self._under_an_integral(node, node.term, local)
            case _:
                assert_never(node)

    def _read(self, node: Read, local: Local, when: Time | None) -> None:
        source = node.source
        self._coordinates(node.needs, local)
        if source.name in self.partition.cut_inputs or not self.times.isdisjoint(source.keys):
            during = source.is_spanned and self.times.isdisjoint(source.keys) and self._is_local_time(when, local)
            self._require(during or self._is_pinned(node.lookup, local))

    def _under_an_integral(self, area: Area, node: Expression, local: Local) -> None:
        if isinstance(node, Read) and node in area.profiles:
            self._read(node, local, area.during)
        elif isinstance(node, Apply):
            for operand in node.operands:
                self._under_an_integral(area, operand, local)
        else:
            self.expression(node, local)

    def _fold(self, node: Fold, local: Local) -> None:
        members = node.range.members
        if not isinstance(members, Between):
            for lookup in members.lookups:
                self._lookup(lookup, local)
        if isinstance(members, Listed):
            for lookup in members.named_in:
                self._lookup(lookup, local)
            # Each lookup has been shown to give only rows of the window.
            if node.range.key in self.times and all(self._is_pinned(lookup, local) for lookup in members.lookups):
                local |= {node.range.slot}
        for operand in node.operands:
            self.expression(operand, local)

    def _shifted(self, node: Shifted, local: Local) -> None:
        if self.keys.kind(node.series.key) == "time":
            one_step_back = node.offset == -1 and node.origin is not None and self._is_local(node.origin, local)
            self._require(one_step_back and node.series.key in self.times and isinstance(node.term, Read | Use))
            self.steps_back.append(node)
            local |= {node.slot}
        else:
            for lookup in node.series.lookups:
                self._lookup(lookup, local)
            self._coordinates([node.origin] if node.origin else [], local)
        for operand in node.operands:
            self.expression(operand, local)

    def _lookup(self, lookup: Lookup, local: Local) -> None:
        """It must find the same rows in the partition as in the whole."""
        self._coordinates(lookup.needs, local)
        table = lookup.table
        if not isinstance(table, Frame):
            self._ranking(table)
            table = table.rows
        if self._is_pinned(lookup, local):
            return
        given = dict(lookup.given)
        dated_by = [key for key in table.keys if self.keys.kind(key) == "time"]
        self._require(all(key in given and key not in self.times for key in dated_by))
        if FROM in table.keys:
            self._require(self._is_local_time(lookup.when, local))
        else:
            self._require(self.partition.cut_events.isdisjoint(table.keys))

    def _ranking(self, ranking: Ranking) -> None:
        local = self.times.intersection(ranking.groups)
        self._require(bool(local))
        for order, _ in ranking.orders:
            self.expression(order, local)

    def _coordinates(self, coordinates: Collection[Coordinate], local: Local) -> None:
        for coordinate in coordinates:
            if isinstance(coordinate, Only):
                for lookup in coordinate.lookups:
                    self._lookup(lookup, local)
            elif isinstance(coordinate, Containing):
                self._coordinates([coordinate.time.at], local)

    def _is_pinned(self, lookup: Lookup, local: Local) -> bool:
        return any(key in self.times and self._is_local(at, local) for key, at in lookup.given)

    def _is_local_time(self, time: Time | None, local: Local) -> bool:
        return time is not None and time.key in self.times and self._is_local(time.at, local)

    def _is_local(self, coordinate: Coordinate, local: Local) -> bool:
        match coordinate:
            case str():
                return coordinate in local
            case Containing():
                return coordinate.key in self.times and self._is_local_time(coordinate.time, local)
            case Only():
                pinned = all(self._is_pinned(lookup, local) for lookup in coordinate.lookups)
                return coordinate.key in self.times and pinned
            case _:
                assert_never(coordinate)

    def _require(self, holds: bool) -> None:
        if not holds:
            container = self.partition.window.container.replace("_", " ")
            raise NotIndependent(f"{self.symbol} may read a value from another {container}")
