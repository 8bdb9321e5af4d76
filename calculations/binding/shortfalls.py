"""What an outline needs that the cases do not have: a column, a unit type, a set or half of a curve.

Each is a fault for the tester, such as: There is no column for PIMB, which F.4.3.1 needs. Add a column headed PIMB.
"""

from collections.abc import Iterator
from itertools import chain

from calculations.binding.outline import Outline
from calculations.binding.survey import Survey
from calculations.code.keys import UNIT_TYPE
from calculations.drafting.tree import Aggregate, Solve, unprimed
from calculations.engine.plan import Variable
from calculations.faults import Fault, Place, listed


def of(outline: Outline, survey: Survey, place: Place) -> Iterator[Fault]:
    columns = list(_columns(outline, survey, place))
    yield from columns or _unit_type(outline, survey, place)
    yield from _sets(outline, survey, place)
    yield from _half_given_curves(outline, place)
    yield from _misnumbered_points(outline, survey)


def is_set(survey: Survey, letter: str) -> bool:
    """What follows "in" is a set unless it is a subscript."""
    is_subscript = unprimed(letter) in survey.keys.letters or unprimed(letter) in survey.tables.axes
    return letter in survey.tables.sets or not is_subscript


def _is_supplied(outline: Outline, leaf: Variable) -> bool:
    return leaf in outline.given or any(era.value_of(leaf.symbol) for era in outline.eras)


def _readers(outline: Outline, variable: Variable) -> str:
    labels = []
    for owner, rules in outline.rules.items():
        for rule in rules:
            if any(mention.variable == variable for mention in outline.variables.mentions(owner, rule)):
                labels.append(rule.provision.label)
    return listed(dict.fromkeys(labels))


def _columns(outline: Outline, survey: Survey, place: Place) -> Iterator[Fault]:
    """An input is named itself, rather than by what it is made from, unless some of that is given."""
    if all(_is_supplied(outline, leaf) for leaf in outline.leaves):
        return
    waiting = list(outline.targets)
    for variable in waiting:
        is_target = variable in outline.targets
        if not is_target and not outline.calculates(variable):
            if not _is_supplied(outline, variable):
                yield _no_column(outline, survey, variable, place)
            continue
        leaves = [below for below in outline.beneath(variable) if not outline.calculates(below)]
        absent = [leaf.symbol for leaf in leaves if not _is_supplied(outline, leaf)]
        if not is_target and absent and not any(leaf in outline.given for leaf in leaves):
            mend = (
                f"Add a column headed {variable.symbol}, or give {listed(dict.fromkeys(absent))} to have it calculated."
            )
            yield Fault(_no_column(outline, survey, variable, place).cause, mend, place)
        else:
            waiting += dict.fromkeys(
                mention.variable for mention in outline.mentions[variable] if mention.variable not in waiting
            )


def _no_column(outline: Outline, survey: Survey, variable: Variable, place: Place) -> Fault:
    symbol, glossary = variable.symbol, outline.eras[0].text.glossary
    others = [
        other for other in (*outline.given, *outline.rules) if other.symbol == symbol and other.keys != variable.keys
    ]
    name = str(variable) if others or symbol in survey.tables.inputs else symbol
    described = f"{name} ({glossary[symbol].name})" if symbol in glossary else name
    cause = f"There is no column for {described}, which {_readers(outline, variable)} needs"
    if any(symbol in era.text.parameters for era in outline.eras):
        cause += ", and the register has no value of it for these days."
    else:
        cause += f". {others[0]} is another variable, and cannot stand in for it." if others else "."
    return Fault(cause, f"Add a column headed {name}, map one of yours to it, or set one value for every row.", place)


def _unit_type(outline: Outline, survey: Survey, place: Place) -> Iterator[Fault]:
    if UNIT_TYPE in survey.tables.inputs:
        return
    for variable, rules in outline.rules.items():
        eras: list[int] = []
        types: list[str] = []
        for rule, in_force in rules.items():
            eras += in_force
            types += sorted(rule.unit_types or ())
        has_two_at_once = len(eras) > len(set(eras))
        if has_two_at_once and types:
            paragraphs = listed(dict.fromkeys(rule.provision.label for rule in rules), "or")
            cause = (
                f"{variable.symbol} comes from {paragraphs} according to the unit type, "
                f"and there is no {UNIT_TYPE} column."
            )
            mend = (
                f"Add that column or set it for every row ({listed(dict.fromkeys(types), 'or')}), "
                "or check one paragraph."
            )
            yield Fault(cause, mend, place)
            return


def _sets(outline: Outline, survey: Survey, place: Place) -> Iterator[Fault]:
    letters = (node.within for node in outline.nodes() if isinstance(node, Aggregate))
    needed = [letter for letter in dict.fromkeys(letters) if letter and is_set(survey, letter)]
    for letter in needed:
        if len(needed) > 1 and letter not in survey.tables.sets:
            cause = f"The formulas sum over the sets {listed(needed)}, and no column says which rows are in {letter}."
            yield Fault(cause, f'Add a column headed "in {letter}", with yes or no on each row.', place)


def _half_given_curves(outline: Outline, place: Place) -> Iterator[Fault]:
    parameters = outline.eras[0].text.parameters
    given = {variable.symbol for variable in outline.given}
    for symbol in outline.parameters:
        if symbol in parameters and (partners := given.intersection(parameters[symbol].symbols) - {symbol}):
            cause = (
                f"The cases give {listed(sorted(partners))} but not {symbol}, "
                f"and these belong together in the {parameters[symbol].name}."
            )
            yield Fault(cause, f"Add a column headed {symbol}, or leave them all out to use the register's.", place)


def _misnumbered_points(outline: Outline, survey: Survey) -> Iterator[Fault]:
    solved = {survey.keys.of(node.letter) for node in outline.nodes() if isinstance(node, Solve)}
    columns = chain.from_iterable(outline.given.values())
    for rows in dict.fromkeys(column.rows for column in columns):
        for key in solved.intersection(rows.keys):
            points = survey.without_blanks(survey.frame(rows), [key])[key]
            if len(points) and not survey.tables.is_dated(key) and (first := int(points.min())) != 1:
                where = rows.place(int((rows.keys[key] == first).argmax()))
                cause = f"The first {key} is numbered {first}, and the Code counts from 1."
                yield Fault(cause, "Number them 1, 2, 3 and so on.", where)
