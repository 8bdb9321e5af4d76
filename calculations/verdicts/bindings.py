"""How a check's tables were bound, in words: "QM by unit and period; 14 units in 3 participants"."""

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from calculations.binding.outline import Outline
from calculations.code.keys import CASE, INSTANT, in_display_order
from calculations.engine import index
from calculations.engine.frames import Frame
from calculations.engine.plan import Fold, Listed, Variable
from calculations.engine.tables import BLANK
from calculations.faults import listed
from calculations.verdicts.judging import Judged
from calculations.verdicts.remarks import Phrase, Remark, most, remark, total


def bindings(judged: Judged) -> Iterator[Remark]:
    binding, names = judged.code.binding, names_of(judged.outline)
    inputs_by_grain: dict[str, list[str]] = defaultdict(list)
    keys_read: dict[str, set[str]] = defaultdict(lambda: {INSTANT})
    for read in binding.reads():
        keys_read[read.source.name].update(read.source.keys)
    for variable, source in binding.context.sources.items():
        if variable in judged.outline.given:
            keys = [_in_words(key) for key in in_display_order(keys_read[source.name].intersection(source.keys))]
            grain = f"by {listed(keys)}" if keys else "for every row"
            inputs_by_grain[f"{grain}, from and to a time" if source.is_spanned else grain].append(names[variable])
    for grain, inputs in inputs_by_grain.items():
        yield remark(f"{listed(dict.fromkeys(inputs))} {grain}")
    if scenarios := in_display_order(binding.survey.scenarios - {CASE}):
        yield remark(f"each {listed(map(_in_words, scenarios))} apart, as no formula has a subscript for it")
    yield from dict.fromkeys(_containers(judged))


def names_of(outline: Outline) -> dict[Variable, str]:
    """A variable goes by its symbol, unless the check has another of that symbol."""
    variables = [variable for variable in dict.fromkeys([*outline.rules, *outline.leaves]) if not variable.starting]
    symbols = Counter(variable.symbol for variable in variables)
    names = {variable: str(variable) if symbols[variable.symbol] > 1 else variable.symbol for variable in variables}
    return names | {variable: f"the starting {variable.symbol}" for variable in outline.rules if variable.starting}


def empty_sums(judged: Judged) -> dict[str, int]:
    """How many sums were over no acceptance, over no trade, and so on."""
    counts: Counter[str] = Counter()
    keys = judged.code.binding.survey.keys
    for fold, count in judged.empty_ranges.items():
        if fold.function == "sum" and keys.kind(fold.range.key) == "event" and not fold.range.conditions:
            counts[fold.range.key] += count
    return {key: count for key, count in counts.items() if count}


def _containers(judged: Judged) -> Iterator[Remark]:
    """`14 units in 3 participants`."""
    keys = judged.code.binding.survey.keys
    for node in judged.code.binding.nodes():
        if not (isinstance(node, Fold) and isinstance(node.range.members, Listed)):
            continue
        key = node.range.key
        tables = [lookup.table for lookup in node.range.members.lookups if isinstance(lookup.table, Frame)]
        containers = [outer for outer in keys.containers(key) if tables and outer in tables[0].keys]
        if containers and keys.kind(key) != "event":
            outer = containers[0]
            placed = [table.where((table[key] != BLANK) & (table[outer] != BLANK)) for table in tables]
            yield remark(_count(judged, placed, key), " in ", _count(judged, placed, outer))


def _count(judged: Judged, tables: list[Frame], key: str) -> Phrase:
    count = len(index.distinct(np.concatenate([table[key] for table in tables])))
    is_time = judged.code.binding.survey.keys.kind(key) == "time"
    return (total if is_time else most)(count, _in_words(key))


def _in_words(key: str) -> str:
    return "CMU" if key == "cmu" else key.replace("_", " ")
