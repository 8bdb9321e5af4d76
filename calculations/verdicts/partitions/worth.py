"""Whether to try cutting a check, as far as its size and its text show. That much is known without binding anything."""

from calculations.binding.outline import Outline
from calculations.drafting import tree
from calculations.faults import Refusal
from calculations.verdicts.partitions import partition
from calculations.verdicts.setting import Setting


def is_worth_cutting(setting: Setting) -> bool:
    size = sum(rows.size for rows in setting.cases.rows)
    if size < 2 * partition.LEAST_ROWS:
        return False
    return size >= partition.LEAST_ROWS_IN_ORDER or not _plainly_carries(setting)


def _plainly_carries(setting: Setting) -> bool:
    """Whether the text alone shows a total that runs on past every Billing Period and month, as a year's does."""
    try:
        families = [target.family for target in setting.targets]
        outline = Outline.of(setting.variables, families, setting.tables.inputs, setting.unit_types)
    except Refusal:
        return False
    for mention in outline.mentions_by(outline.recurrences):
        if mention.variable in outline.recurrences and setting.keys.kind(mention.earlier) == "time":
            nodes = [node for rule in outline.rules[mention.variable] for node in outline.formula(rule).walk()]
            ends = {setting.keys.of(node.within) for node in nodes if isinstance(node, tree.LastIn)}
            if ends <= {"capacity_year"}:
                return True
    return False
