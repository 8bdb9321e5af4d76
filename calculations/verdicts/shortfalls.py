"""What a plan needs that the cases do not have."""

from collections.abc import Collection, Iterator, Sequence

from calculations.cases.interface import CaseFile
from calculations.code.keys import UNIT_TYPE
from calculations.drafting.tree import Aggregate
from calculations.engine.plan import Plan
from calculations.engine.space import Space
from calculations.faults import Fault, Place, listed


def of(space: Space, targets: Collection[str], files: Sequence[CaseFile]) -> Iterator[Fault]:
    place = Place(files[0].name) if len(files) == 1 else Place()
    columns = list(_columns(space, targets, place))
    yield from columns or _unit_type(space, place)
    yield from _sets(space, place)
    yield from _curves(space, place)


def sets_needed(space: Space) -> list[str]:
    sums = (node for node in space.plan.nodes() if isinstance(node, Aggregate))
    return list(dict.fromkeys(node.within for node in sums if node.within and not space.container(node)))


def _readers(plan: Plan, name: str) -> str:
    rules = (rule for rule in plan.all_rules() if any(each.name == name for each in rule.equation.formula.symbols()))
    return listed(dict.fromkeys(rule.provision.label for rule in rules))


def _columns(space: Space, targets: Collection[str], place: Place) -> Iterator[Fault]:
    """An input is named itself, rather than by what it is made from, unless some of that is given."""
    plan, glossary = space.plan, space.plan.eras[0].text.glossary
    names = list(targets)
    for name in names:
        described = f"{name} ({glossary[name].name})" if name in glossary else name
        if name not in targets and not plan.calculates(name):
            if name not in space.sources:
                dated = any(name in era.text.parameters for era in plan.eras)
                cause = f"There is no column for {described}, which {_readers(plan, name)} needs"
                cause += ", and the register has no value of it for these days." if dated else "."
                yield Fault(
                    cause, f"Add a column headed {name}, map one of yours to it, or set one value for every row.", place
                )
            continue
        leaves = [each for each in plan.beneath(name) if not plan.calculates(each)]
        absent = [each for each in leaves if each not in space.sources]
        if name not in targets and absent and not plan.given.intersection(leaves):
            cause = f"There is no column for {described}, which {_readers(plan, name)} needs."
            yield Fault(cause, f"Add a column headed {name}, or give {listed(absent)} to have it calculated.", place)
        else:
            names += [each for each in dict.fromkeys(symbol.name for symbol in plan.reads(name)) if each not in names]


def _unit_type(space: Space, place: Place) -> Iterator[Fault]:
    if UNIT_TYPE in space.tables.inputs:
        return
    for variable, rules in space.plan.rules.items():
        eras = [era for when in rules.values() for era in when]
        if len(eras) > len(set(eras)) and (types := [each for rule in rules for each in sorted(rule.unit_types or ())]):
            paragraphs = listed(dict.fromkeys(rule.provision.label for rule in rules), "or")
            cause = (
                f"{variable} comes from {paragraphs} according to the unit type, and there is no {UNIT_TYPE} column."
            )
            mend = (
                f"Add that column or set it for every row ({listed(dict.fromkeys(types), 'or')}), "
                "or check one paragraph."
            )
            yield Fault(cause, mend, place)
            return


def _sets(space: Space, place: Place) -> Iterator[Fault]:
    needed = sets_needed(space)
    for letter in needed:
        if len(needed) > 1 and letter not in space.tables.sets:
            cause = f"The formulas sum over the sets {listed(needed)}, and no column says which rows are in {letter}."
            yield Fault(cause, f'Add a column headed "in {letter}", with yes or no on each row.', place)


def _curves(space: Space, place: Place) -> Iterator[Fault]:
    parameters = space.plan.eras[0].text.parameters
    for name, source in space.sources.items():
        if (
            source.column is None
            and name in parameters
            and (given := space.plan.given.intersection(parameters[name].symbols))
        ):
            cause = (
                f"The cases give {listed(sorted(given))} but not {name}, "
                f"and these belong together in the {parameters[name].name}."
            )
            yield Fault(cause, f"Add a column headed {name}, or leave them all out to use the register's.", place)
        for key in space.plan.solved_keys.intersection(source.frame.keys):
            if source.frame.size and not space.tables.is_dated(key) and (first := int(source.frame[key].min())) != 1:
                where = source.place(int(source.frame[key].argmin()))
                yield Fault(
                    f"The first {key} is numbered {first}, and the Code counts from 1.",
                    "Number them 1, 2, 3 and so on.",
                    where,
                )
