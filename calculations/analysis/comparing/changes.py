"""Decisions about variables, as the changes that a comparison lists."""

from collections.abc import Sequence
from dataclasses import replace

from calculations.analysis.comparing.result import SAME, Change
from calculations.analysis.comparing.verdict import Decided, Pair
from calculations.analysis.definitions import as_drafted, reads
from calculations.drafting.latex import to_latex
from calculations.drafting.redline import formula_redline, struck, underlined


def changes_of(decided: Sequence[Decided]) -> list[Change]:
    """Those that say the same for several unit types, or for each variable that a placeholder stands for, are one."""
    merged: dict[object, Change] = {}
    for subject in decided:
        change = _change(subject, decided)
        what_it_says = change.variable, change.identity, change.was, change.outcome, change.through
        key = what_it_says, subject.decision.reason
        first = merged.setdefault(key, change)
        merged[key] = replace(first, unit_types=tuple(dict.fromkeys(first.unit_types + change.unit_types)))
    return list(merged.values())


def _change(subject: Decided, decided: Sequence[Decided]) -> Change:
    pair, decision = subject.pair, subject.decision
    provision = pair.rule.provision
    through = _changed_inputs(subject, decided)
    is_general = all(rule.stands_for for rule in pair.rules) and not through
    was = pair.old.provision.label if pair.old else ""
    return Change(
        variable=as_drafted(pair.rule) if is_general else pair.variable,
        paragraph=provision.label,
        identity=provision.identity,
        outcome=decision.outcome,
        reason=decision.reason + (f" The example is {pair.variable}." if is_general and decision.example else ""),
        unit_types=subject.unit_types,
        was="" if was == provision.label else was,
        through=through,
        redline=_redline(pair),
        example=decision.example,
        on_reading=any(rule.provision.reading and not rule.provision.reading.confirmed for rule in pair.rules),
    )


def _changed_inputs(subject: Decided, decided: Sequence[Decided]) -> tuple[str, ...]:
    """The other variables that its formula reads, and that may change for the same units."""
    changed = set()
    for other in decided:
        for_any_unit = not subject.unit_types or not other.unit_types
        if other.decision.outcome != SAME and (for_any_unit or set(subject.unit_types) & set(other.unit_types)):
            changed.add(other.pair.variable)
    changed.discard(subject.pair.variable)
    return tuple(dict.fromkeys(symbol.name for symbol in reads(subject.pair.rules) if symbol.name in changed))


def _redline(pair: Pair) -> str:
    if pair.old and pair.new:
        return formula_redline(to_latex(pair.old.equation), to_latex(pair.new.equation)) if pair.redrafted else ""
    return (underlined if pair.new else struck)(to_latex(pair.rule.equation))
