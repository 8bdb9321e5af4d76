"""Explanations by version: does the system follow the text as it stood before, or will stand after, a modification?"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial

from calculations.binding.outline import Outline
from calculations.binding.rules import candidates
from calculations.binding.variables import Era
from calculations.code.entries import Parameter
from calculations.code.register import Modification
from calculations.code.text import CodeText
from calculations.drafting.latex import to_latex
from calculations.drafting.redline import formula_redline
from calculations.engine.vector import Gap, Vector
from calculations.faults import Refusal
from calculations.verdicts.fitting import Fit, Trial, final_trials, fit_of, open_origins
from calculations.verdicts.judging import Evaluation, Judged

BEFORE_THE_DRAFTING = "before the tracked changes"


def explain_by_version(judged: Judged) -> None:
    """Where several versions fit a result, the one that explains most results takes it."""
    trials = list(final_trials(judged, open_origins(judged)))
    found: list[tuple[str, Fit, list[str]]] = []
    for cause, change in _rivals(judged) if trials else ():
        try:
            texts = _changed(judged.setting.eras, change)
            targets = [trial.results.target for trial in trials]
            rival = Evaluation.of(*judged.setting.bind_under(texts, targets, judged.code.binding.survey))
            if _algebra(rival.binding.outline) <= _algebra(judged.outline):
                continue
            fit = fit_of(trials, partial(_values_under, rival))
        except Refusal as refusal:
            judged.notes.append(f"The text {cause} could not be tried as an explanation. {refusal.faults[0].cause}")
        else:
            if fit.convincing:
                found.append((cause, fit, _redlines(judged.outline, rival.binding.outline)))
    for cause, fit, redlines in sorted(found, key=lambda version: -version[1].count):
        judged.explain("version", cause, fit.explained, *redlines)


def _values_under(rival: Evaluation, trial: Trial) -> Vector:
    """A text that has no paragraph for a row says nothing of what a system built to it would give there."""
    results = trial.results
    variable = rival.renamed.get(results.variable, results.target.variable)
    applying = rival.calculation.applying(variable, rival.located(variable, trial.frame))
    return trial.under(rival).with_gap(Gap.MISSING, (applying < 0) & ~trial.diverging)


def bearing_on(plan: Outline, modifications: Sequence[Modification]) -> Iterator[Modification]:
    """Those that change something in the plan, or add a definition of something in it."""
    used = {provision.identity for provision in plan.provisions}
    symbols = {variable.symbol for variable in (*plan.rules, *plan.leaves)}
    not_given = {*plan.parameters, *(variable.symbol for variable in plan.rules)}
    for modification in modifications:
        parameters = [entry for entry in modification.entries if isinstance(entry, Parameter)]
        provisions = [entry for entry in modification.entries if not isinstance(entry, Parameter)]
        if (
            any(entry.identity in used for entry in provisions)
            or any(symbols.intersection(entry.symbols) for entry in parameters)
            or any(any(candidates(provisions, symbol)) for symbol in not_given)
        ):
            yield modification


def _rivals(judged: Judged) -> Iterator[tuple[str, Callable[[CodeText], CodeText]]]:
    register, subject = judged.setting.register, judged.setting.subject

    def remade(text: CodeText, adding: str = "", removing: str = "", accepted: bool = True) -> CodeText:
        applied = {*text.applied, adding} - {removing}
        return subject.within(register.text(applied, text.label, text.baseline), accepted=accepted)

    if subject.has_tracked_changes:
        yield BEFORE_THE_DRAFTING, partial(remade, accepted=False)
    for modification in bearing_on(judged.outline, register.modifications):
        applied = [modification.id in era.text.applied for era in judged.setting.eras]
        if any(applied):
            yield f"before {modification.id}", partial(remade, removing=modification.id)
        if not all(applied):
            yield f"after {modification.id}", partial(remade, adding=modification.id)


def _changed(eras: Sequence[Era], change: Callable[[CodeText], CodeText]) -> list[Era]:
    once = cache(change)
    return [replace(era, text=once(era.text)) for era in eras]


def _algebra(plan: Outline) -> set[object]:
    """All that decides the values, and nothing of how the paragraphs are numbered or worded."""
    rules = {
        (name, frozenset((rule.equation, rule.unit_types, when) for rule, when in each.items()))
        for name, each in plan.rules.items()
    }
    return {*rules, *((name, tuple(era.value_of(name) for era in plan.eras)) for name in plan.parameters)}


def _redlines(plan: Outline, rival: Outline) -> list[str]:
    """Each formula that differs, where it is plain which takes its place."""
    ours, theirs = (list(dict.fromkeys(rule.equation for rule in text.all_rules())) for text in (plan, rival))
    gone, come = [old for old in ours if old not in theirs], [new for new in theirs if new not in ours]
    redlines = []
    for old in gone:
        alike = come if len(gone) == len(come) == 1 else [new for new in come if new.target == old.target]
        if len(alike) == 1:
            redlines.append(formula_redline(to_latex(old), to_latex(alike[0])))
    return redlines
