"""Which units are u and which are v, and which of a variable's formulas applies to each."""

from collections.abc import Collection, Sequence
from fractions import Fraction
from functools import partial

import numpy as np

from calculations.binding import inputs
from calculations.binding.survey import Survey
from calculations.binding.variables import Rules
from calculations.code.keys import UNIT_TYPE, Keys
from calculations.engine.frames import Frame, alike, positions
from calculations.engine.plan import NO_RULE, NO_UNIT_TYPE, SEVERAL_RULES, Apply, Constant, Expression, Read, Rule
from calculations.engine.sources import Source
from calculations.engine.tables import grains
from calculations.engine.vector import Mask, Vector
from calculations.faults import Fault, Refusal


def types_of_members(survey: Survey, key: str, all_types: Sequence[str]) -> Source | None:
    """By unit: from a `unit_type` column beside the units, or from the headers `u` and `v`."""

    def work_out() -> Source | None:
        columns = [column for column in grains(survey.tables.inputs, UNIT_TYPE) if key in column.rows.keys]
        if not columns:
            return _by_header(survey, key, all_types)
        source = inputs.source_of(survey, UNIT_TYPE, columns, [key])
        lasting = source.collapsed({key, *survey.scenarios}, blanks_agree=True)
        return lasting if isinstance(lasting, Source) else source

    return survey.once(("types", key), work_out)


def is_among(unit_type: Read, wanted: Collection[str], all_types: Sequence[str]) -> Expression:
    """The shorter of two tests: "it is A or B", and "it is not C and not D"."""
    others = [name for name in all_types if name not in wanted]
    sign, word, names = ("=", "or", wanted) if len(wanted) <= len(others) else ("≠", "and", others)
    tests = [Apply(sign, (unit_type, Constant(Fraction(all_types.index(name))))) for name in names if name in all_types]
    return Apply(word, tuple(tests)) if tests else Constant(Fraction(word == "and"))


def of_types(frame: Frame, types: Source | None, wanted: Collection[str] | None, all_types: Sequence[str]) -> Frame:
    """Without the rows whose unit is known to be of another type."""
    if not types or wanted is None or not set(types.frame.keys) <= set(frame.keys):
        return frame

    def is_kept() -> Mask:
        rows = positions(frame.rows_in(types.frame, alike(types.keys)), frame.size)
        its_types = types.values.look_up(rows)
        wanted_positions = [position for position, name in enumerate(all_types) if name in wanted]
        fitting = np.isin(its_types.numerators, wanted_positions)
        return fitting | ~its_types.is_number

    if (kept := frame.once((types, frozenset(wanted)), types.keys, is_kept)).all():
        return frame
    return frame.once(("of types", types, frozenset(wanted)), list(frame.keys), partial(frame.where, kept))


def of_letter(survey: Survey, letter: str, all_types: Sequence[str], frame: Frame) -> Frame:
    """For v, without the rows of other units than Supplier Units."""
    wanted = survey.keys.unit_types(letter, all_types)
    types = types_of_members(survey, survey.keys.of(letter), all_types) if wanted is not None else None
    return of_types(frame, types, wanted, all_types)


def applying(
    rules: Rules, types_by_rule: dict[Rule, frozenset[str] | None], eras: int, types: Sequence[str]
) -> np.ndarray:
    """The position of the rule that applies: a row for each era, and a column for each unit type and then for none."""

    def position(era: int, unit_type: str | None) -> int:
        fitting = []
        for at, (rule, in_force) in enumerate(rules.items()):
            its_types = types_by_rule[rule]
            if era in in_force and (unit_type is None or its_types is None or unit_type in its_types):
                fitting.append(at)
        if len(fitting) > 1:
            return SEVERAL_RULES
        return fitting[0] if fitting else NO_RULE

    rows = []
    for era in range(eras):
        by_type = [position(era, name) for name in types]
        with_no_type = NO_UNIT_TYPE if types else position(era, None)
        rows.append([*by_type, with_no_type])
    return np.array(rows, np.int8)


def _by_header(survey: Survey, key: str, all_types: Sequence[str]) -> Source | None:
    members, types = [], []
    for twin in survey.keys.twins(key):
        its_types = [name for name in all_types if name in (survey.keys.unit_types(twin.letter, all_types) or ())]
        if (headed := survey.tables.headed.get(twin.letter)) is not None and its_types:
            members.append(headed)
            types.append(np.full(len(headed), all_types.index(its_types[0])))
    if not members:
        return None
    frame = Frame({key: np.concatenate(members)}, sum(map(len, members)))
    if not frame.is_unique([key]):
        index = frame.index([key])
        name = survey.tables.label(key, int(frame[key][index.first[index.sizes.argmax()]]))
        cause = f"{name} is in a column headed {survey.keys.twins(key)[0].letter} and in one headed otherwise."
        raise Refusal(Fault(cause, f'A {key} is of one kind. Head the columns "{key}", and add a {UNIT_TYPE} column.'))
    return Source(UNIT_TYPE, frame, Vector(np.concatenate(types)))


def kind_of(rule: Rule, keys: Keys, all_types: Sequence[str]) -> frozenset[str] | None:
    """The unit types that the letter of its result stands for. XXX has no letter of its own."""
    types = (keys.unit_types(subscript.letter, all_types) for subscript in rule.equation.target.subscripts)
    return None if rule.stands_for else next(filter(None, types), None)
