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
    for each in decided:
        change = _change(each, decided)
        key = change.variable, change.identity, change.was, change.outcome, change.through, each[2].reason
        first = merged.setdefault(key, change)
        merged[key] = replace(first, unit_types=tuple(dict.fromkeys(first.unit_types + change.unit_types)))
    return list(merged.values())


def _change(own: Decided, decided: Sequence[Decided]) -> Change:
    pair, types, decision = own
    rule, rules = pair.rule, [each for each in (pair.old, pair.new) if each]
    moved = {
        other.variable
        for other, its_types, found in decided
        if found.outcome != SAME and (not types or not its_types or set(types) & set(its_types))
    }
    through = tuple(dict.fromkeys(each.name for each in reads(rules) if each.name in moved - {pair.variable}))
    general = all(each.stands_for for each in rules) and not through
    return Change(
        variable=as_drafted(rule) if general else pair.variable,
        paragraph=rule.provision.label,
        identity=rule.provision.identity,
        outcome=decision.outcome,
        reason=decision.reason + (f" The example is {pair.variable}." if general and decision.example else ""),
        unit_types=types,
        was=pair.old.provision.label if pair.old and pair.old.provision.label != rule.provision.label else "",
        through=through,
        redline=_redline(pair),
        example=decision.example,
        on_reading=any(each.provision.reading and not each.provision.reading.confirmed for each in rules),
    )


def _redline(pair: Pair) -> str:
    if pair.old and pair.new:
        return formula_redline(to_latex(pair.old.equation), to_latex(pair.new.equation)) if pair.redrafted else ""
    return (underlined if pair.new else struck)(to_latex(pair.rule.equation))
