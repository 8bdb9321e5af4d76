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
    convincing: list[tuple[str, Fit, list[str]]] = []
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
                convincing.append((cause, fit, _redlines(judged.outline, rival.binding.outline)))
    for cause, fit, redlines in sorted(convincing, key=lambda version: -version[1].count):
        judged.explain("version", cause, fit.explained, *redlines)


def _values_under(rival: Evaluation, trial: Trial) -> Vector:
    """A text that has no paragraph for a row says nothing of what a system built to it would give there."""
    results = trial.results
    variable = rival.renamed.get(results.variable, results.target.variable)
    applying = rival.calculation.applying(variable, rival.located(variable, trial.frame))
    return trial.under(rival).with_gap(Gap.MISSING, (applying < 0) & ~trial.diverging)


def bearing_on(outline: Outline, modifications: Sequence[Modification]) -> Iterator[Modification]:
    """Those that change something in the outline, or add a definition of something in it."""
    used = {provision.identity for provision in outline.provisions}
    symbols = {variable.symbol for variable in (*outline.rules, *outline.leaves)}
    not_given = {*outline.parameters, *(variable.symbol for variable in outline.rules)}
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


def _algebra(outline: Outline) -> set[object]:
    """All that decides the values, and nothing of how the paragraphs are numbered or worded."""
    algebra: set[object] = set()
    for variable, rules in outline.rules.items():
        formulas = frozenset((rule.equation, rule.unit_types, eras) for rule, eras in rules.items())
        algebra.add((variable, formulas))
    for symbol in outline.parameters:
        algebra.add((symbol, tuple(era.value_of(symbol) for era in outline.eras)))
    return algebra


def _redlines(outline: Outline, rival: Outline) -> list[str]:
    """Each formula that differs, where it is plain which takes its place."""
    ours = dict.fromkeys(rule.equation for rule in outline.all_rules())
    theirs = dict.fromkeys(rule.equation for rule in rival.all_rules())
    removed = [old for old in ours if old not in theirs]
    added = [new for new in theirs if new not in ours]
    redlines = []
    for old in removed:
        alike = added if len(removed) == len(added) == 1 else [new for new in added if new.target == old.target]
        # The other text may give it with other subscripts, as a paragraph about XXX does.
        alike = alike or [new for new in added if new.target.name == old.target.name]
        if len(alike) == 1:
            redlines.append(formula_redline(to_latex(old), to_latex(alike[0])))
    return redlines
