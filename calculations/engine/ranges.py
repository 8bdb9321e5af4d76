"""The terms of a sum, and the candidates for "the value of Θ that satisfies …"."""

from dataclasses import dataclass

import numpy as np

from calculations.code.keys import CONTAINED_IN, key_of
from calculations.engine import vector_arithmetic
from calculations.engine.frames import ERA, Frame, matches, stack
from calculations.engine.space import Keys, Ranging, Space, finest
from calculations.engine.tables import UNKNOWN
from calculations.engine.vector import Gap, Integers, Mask
from calculations.faults import Fault, Refusal

_GROUP = "(group)"


@dataclass(frozen=True)
class Terms:
    frame: Frame
    """A row for each term, group by group."""
    groups: Integers
    group_of_row: Integers
    """Rows that differ only in what the sum runs over share a group."""
    incomplete: Mask
    """For each group: it has no rows at all, or a row that is not known to be in or out of the set."""
    named: Keys
    """The keys held still for whatever is inside."""


def terms(space: Space, node: Ranging, frame: Frame, named: Keys) -> Terms:
    key = key_of(node.letter)
    released = space.released(node, named)
    inside = space.keys_inside(node, named)
    finer = {each for each, containers in CONTAINED_IN.items() if key in containers and each not in inside}
    kept = (set(frame.keys) | (space.held(node, named) & frame.reach)) - released - finer
    index = frame.index(kept)
    held = Frame(space.tables, {each: frame[each][index.first] for each in kept}, index.count)
    held = held.with_keys({_GROUP: np.arange(held.size)})
    found = _candidates(space, node, held, released)
    incomplete = np.bincount(found[_GROUP], minlength=held.size) == 0
    if members := space.membership(node):
        belongs = members.at(found)
        incomplete[found[_GROUP][belongs.has(Gap.MISSING)]] = True
        found = found.take(np.flatnonzero(vector_arithmetic.is_true(belongs)))
    plain = Frame(space.tables, {each: values for each, values in found.keys.items() if each != _GROUP}, found.size)
    return Terms(space.dated(plain), found[_GROUP], index.group, incomplete, named | {key})


def _candidates(space: Space, node: Ranging, held: Frame, released: Keys) -> Frame:
    """Every value of the key that the finest tables, or the set, have. One that another lacks is then missing there."""
    key = key_of(node.letter)
    tables = [each.frame for each in space.inputs_beneath(node.children()) if key in each.frame.reach]
    members = space.membership(node)
    if not tables and not members:
        tables = [each.frame for each in space.sources.values() if key in each.frame.reach]
    chosen = [frame for alike in finest(dict.fromkeys(tables)) for frame in alike]
    if members and key in members.frame.reach and members.frame not in chosen:
        chosen.append(members.frame)
    if not chosen:
        return held
    parts = [_beside(space, node, held, table, released) for table in chosen]
    if len(parts) == 1:
        return parts[0]
    together = stack(parts)
    identifying = released.intersection(*(part.keys for part in parts))
    first = together.index({_GROUP, *identifying}).first
    return together.take(first[np.argsort(together[_GROUP][first], kind="stable")])


def _beside(space: Space, node: Ranging, held: Frame, table: Frame, released: Keys) -> Frame:
    key, container = key_of(node.letter), space.container(node)
    if container and container in table.keys and (unplaced := table[container] == UNKNOWN).any():
        which = space.tables.describe({key: int(table[key][unplaced.argmax()])})
        raise Refusal(
            Fault(f"No table says which {container} has {which}.", f"Add it to the table of each {key}'s {container}.")
        )
    shared = (table.reach & set(held.keys)) | (held.reach & set(table.keys))
    distinct = table.distinct({key, *shared, *released.intersection(table.keys)})
    mine, theirs = matches(held, distinct)
    return held.take(mine).with_keys(
        {each: values[theirs] for each, values in distinct.keys.items() if each not in held.reach and each != ERA}
    )
