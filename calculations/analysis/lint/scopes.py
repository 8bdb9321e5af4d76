"""Faults between paragraphs: a kind of unit that none covers or two do, and definitions that go round in a circle."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

from calculations.analysis.definitions import Definitions, as_drafted, letters_of, names_read
from calculations.analysis.lint.draft import running
from calculations.analysis.lint.findings import Finding, LintRule
from calculations.binding.rules import Rule
from calculations.drafting.tree import Cases, Equation, Node
from calculations.faults import listed


def gaps(variable: str, definitions: Definitions, earlier: Definitions | None) -> Iterator[Finding]:
    """Few variables are for every kind of unit, so a kind is missed only where something shows that it was meant."""
    rules, long_names = definitions.rules(variable), definitions.text.unit_types
    if not rules:
        return
    covered = [long_names[unit_type] for unit_type in long_names if definitions.applying(variable, unit_type)]
    for unit_type, long_name in long_names.items():
        if long_name in covered:
            continue
        has_kindred = len(rules) > 1 and any(_are_kindred(long_name, other) for other in covered)
        was_covered = earlier and earlier.applying(variable, unit_type)
        if has_kindred or was_covered or _is_read_for(variable, unit_type, definitions):
            name = as_drafted(rules[0])
            paragraphs = listed(dict.fromkeys(rule.provision.label for rule in rules), "or")
            cause = f"No paragraph gives {name} for the unit type {long_name}."
            mend = f"Add that unit type to {paragraphs}, or give it a paragraph of its own."
            example = f"{variable} with unit_type = {unit_type}"
            draft = running(rules[0].provision, definitions.text)
            yield draft.about(name, LintRule.UNCOVERED_CASE, cause, mend, example)


def overlaps(variable: str, definitions: Definitions) -> Iterator[Finding]:
    long_names = definitions.text.unit_types
    for first, second in combinations(definitions.rules(variable), 2):
        unscoped = first.unit_types is None and second.unit_types is None
        if _are_two_variables(first, second, definitions) or (unscoped and as_one([first, second])):
            continue
        in_both = [unit_type for unit_type in long_names if _all_apply([first, second], unit_type)]
        if in_both or unscoped:
            name = as_drafted(second)
            which = "" if unscoped else f" for the unit type {listed(long_names[short] for short in in_both)}"
            cause = f"Both {first.provision.label} and {second.provision.label} give {name}{which}."
            mend = "Say which unit types each applies to, so that only one applies to any."
            example = "" if unscoped else f"{variable} with unit_type = {in_both[0]}"
            draft = running(second.provision, definitions.text)
            yield draft.about(name, LintRule.OVERLAPPING_CASES, cause, mend, example)


def as_one(rules: Sequence[Rule]) -> Rule | None:
    """Paragraphs that each give a variable under a condition of their own, read together as one set of cases."""
    if len(rules) < 2:
        return None
    conditions: list[Node] = []
    values: list[Node] = []
    for rule in rules:
        formula = rule.equation.formula
        if rule.unit_types is not None or not isinstance(formula, Cases) or formula.otherwise:
            return None
        conditions += formula.conditions
        values += formula.values
    return replace(rules[-1], equation=Equation(rules[-1].equation.target, Cases(tuple(conditions), tuple(values))))


def circle(rule: Rule, definitions: Definitions) -> Finding | None:
    """A step back, as in (γ-1), is a recurrence and no circle. Nor is a site's X made from each unit's X."""
    paths, seen = [[rule]], {rule}
    for path in paths:
        for needed in _needed_at_once(path[-1], definitions):
            scopes = [step.unit_types for step in (*path, needed) if step.unit_types is not None]
            if scopes and not frozenset.intersection(*scopes):
                continue  # No one unit goes all this way.
            if needed == rule:
                chain = ", which needs ".join(step.variable for step in (*path[1:], rule))
                cause = f"{rule.variable} depends on itself" + (f": it needs {chain}." if path[1:] else ".")
                mend = "Look for a wrong symbol, or a missing step back such as (γ-1)."
                draft = running(rule.provision, definitions.text)
                return draft.about(rule.variable, LintRule.CIRCULAR_DEFINITION, cause, mend)
            if needed not in seen:
                seen.add(needed)
                paths.append([*path, needed])
    return None


def _needed_at_once(rule: Rule, definitions: Definitions) -> Iterator[Rule]:
    variables = definitions.variables
    for mention in variables.mentions(variables.target(rule), rule):
        if mention.earlier or mention.moved or mention.variable.starting:
            continue
        for giver in definitions.rules(mention.variable.symbol):
            if giver.stands_for or variables.target(giver) == mention.variable:
                yield giver


def _all_apply(rules: Sequence[Rule], unit_type: str) -> bool:
    return all(rule.unit_types is None or unit_type in rule.unit_types for rule in rules)


def _are_two_variables(first: Rule, second: Rule, definitions: Definitions) -> bool:
    """Or one variable that a paragraph in u and a paragraph in v share out."""
    if first.stands_for or second.stands_for:
        return not (first.unit_types or second.unit_types) and letters_of(first) != letters_of(second)
    if first.unit_types and second.unit_types:
        return definitions.variables.target(first) != definitions.variables.target(second)
    return letters_of(first) != letters_of(second)


def _are_kindred(one: str, other: str) -> bool:
    """As "Capacity Market Unit" is to "Capacity Market Unit related to an Interconnector"."""
    shorter, longer = sorted((one, other), key=len)
    return longer.startswith(f"{shorter} ") and longer[len(shorter) + 1].islower()


def _is_read_for(variable: str, unit_type: str, definitions: Definitions) -> bool:
    """By a paragraph that names this kind of unit."""
    for reader in definitions.readers(variable):
        for rule in definitions.applying(reader, unit_type):
            if rule.unit_types and not rule.stands_for and variable in names_read([rule]):
                return True
    return False
