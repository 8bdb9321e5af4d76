"""Puts each difference through a real check, on the very files that a tester is given."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from calculations.analysis.comparing.case_sets import case_set
from calculations.analysis.comparing.parameters import NewValue
from calculations.analysis.comparing.result import UNKNOWN, CaseSet, Change
from calculations.analysis.comparing.verdict import Decided, Decision
from calculations.analysis.proposed import Proposed
from calculations.binding.rules import Rule
from calculations.cases.interface import CaseFile
from calculations.code.entries import Paragraph
from calculations.code.keys import CASE
from calculations.code.register import Register
from calculations.code.selection import Selector
from calculations.code.text import CodeText
from calculations.engine.vector import Gap
from calculations.faults import Refusal
from calculations.verdicts.check import run_check
from calculations.verdicts.judging import agree
from calculations.verdicts.request import Drafting, Request

NOT_CONFIRMED = "A case in which they seemed to differ was not confirmed by a check."

Subjects = dict[int, str | Drafting]
"""For each case, from 0, what to check it by. A case is left out of a text that has no formula or value for it."""


class Replay:
    """Gives back what it is given, with `unknown` for any difference that a check does not bear out."""

    def __init__(self, proposed: Proposed, values: Sequence[NewValue], today: date) -> None:
        self.proposed, self.values, self.today = proposed, values, today
        self._confirmed: list[CaseSet] = []
        self._shown_by_a_paragraph: set[str] = set()

    @property
    def case_sets(self) -> list[CaseSet]:
        """A definition or parameter needs no files of its own where a paragraph's files work it out."""
        return [cases for cases in self._confirmed if cases.paragraph not in self._shown_by_a_paragraph]

    def of_parameter(self, value: NewValue) -> Change:
        cases = value.cases(self.proposed.after)
        subjects: Subjects = {0: Drafting("drafting.md", cases.drafting)}
        # A curve that gains points has no old value at the point that the case is about.
        is_added = value.before == value.after[: len(value.before)]
        is_dropped = value.after == value.before[: len(value.after)]
        if doubt := self._doubt(cases, old={} if is_added else subjects, new={} if is_dropped else subjects):
            return replace(value.change, outcome=UNKNOWN, reason=f"{value.change.reason} {doubt}")
        self._confirmed.append(cases)
        return value.change

    def of_formulas(self, decided: Sequence[Decided]) -> list[Decided]:
        by_provision: dict[str, list[Decided]] = defaultdict(list)
        for example in decided:
            # A parameter that stands in as a formula has no name to check it by, and is replayed as a parameter.
            if example.decision.scenario and (name := _name_for_a_check(example.pair.rule)):
                by_provision[name].append(example)
        doubts: dict[Decided, str] = {}
        for name, examples in by_provision.items():
            doubt = self._try(name, examples)
            if doubt and len(examples) > 1:
                # Cases for several variables may not fit one set of files: one's result may be another's input.
                doubts |= {example: self._try(name, [example], part) for part, example in enumerate(examples, 1)}
            else:
                doubts |= dict.fromkeys(examples, doubt)
        return [
            replace(example, decision=Decision(UNKNOWN, doubts[example])) if doubts.get(example) else example
            for example in decided
        ]

    def _try(self, name: str, examples: Sequence[Decided], part: int = 0) -> str:
        """Keeps their files, or else says why not."""
        worked_out = set().union(*(example.decision.after or () for example in examples))
        other_days = (value.day for value in self.values if value.symbol in worked_out and value.day != self.today)
        cases = case_set(name, examples, self.proposed.after, self.today, next(other_days, None))
        pairs = dict(enumerate(example.pair for example in examples))
        old: Subjects = {case: _name_for_a_check(pair.old) for case, pair in pairs.items() if pair.old}
        new: Subjects = {case: _name_for_a_check(pair.new) for case, pair in pairs.items() if pair.new}
        if doubt := self._doubt(cases, old, new):
            return doubt
        self._confirmed.append(replace(cases, part=part))
        if isinstance(examples[0].pair.rule.provision, Paragraph):
            self._shown_by_a_paragraph |= worked_out
        return ""

    def _doubt(self, cases: CaseSet, old: Subjects, new: Subjects) -> str:
        """Empty if the new text gives every expected value, and the old text gives another in every case."""
        with TemporaryDirectory() as folder:
            files = _written(cases, Path(folder))
            try:
                after = self._check(files, new, self.proposed.after)
                before = self._check(files, old, self.proposed.before)
            except Refusal as refusal:
                return f"{NOT_CONFIRMED} {refusal.faults[0].cause}"
        new_conforms = not after.diverging and after.checked.issuperset(map(_label, new))
        old_diverges = before.diverging.issuperset(map(_label, old))
        return "" if new_conforms and old_diverges else NOT_CONFIRMED

    def _check(self, files: Sequence[CaseFile], subjects: Subjects, text: CodeText) -> "_CaseLabels":
        labels = _CaseLabels()
        if not subjects:
            return labels
        register = Register(unit_types=text.unit_types, subscripts=text.subscripts)
        request = Request(files, next(iter(subjects.values())), _Exactly(chosen=text), today=self.today)
        judged = run_check(register, request).judged
        for results in judged.results.values():
            expected = results.claims.expected
            complete = ~results.code.has(Gap.MISSING) & ~expected.has(Gap.MISSING)
            agrees = agree(expected, results.code, results.claims.tolerance)
            for row in complete.nonzero()[0]:
                case = judged.tables.label(CASE, int(results.frame[CASE][row]))
                labels.checked.add(case)
                if not agrees[row]:
                    labels.diverging.add(case)
        return labels


@dataclass
class _CaseLabels:
    checked: set[str] = field(default_factory=set)
    """The cases that have a result to check."""
    diverging: set[str] = field(default_factory=set)
    """Those in which the text does not give the expected value."""


@dataclass(frozen=True)
class _Exactly(Selector):
    """A text that need not be in any register, as that of a file of drafting is not."""

    chosen: CodeText | None = None

    def text(self, register: Register, today: date) -> CodeText:
        assert self.chosen
        return self.chosen


def _written(cases: CaseSet, folder: Path) -> list[CaseFile]:
    files = []
    for number, table in enumerate(cases.tables):
        path = folder / f"{number}.csv"
        path.write_bytes(table.as_csv().encode())
        files.append(CaseFile(f"{table.name}.csv", path))
    return files


def _name_for_a_check(rule: Rule) -> str:
    """A paragraph's number, or a definition's symbol."""
    return rule.provision.number if isinstance(rule.provision, Paragraph) else rule.provision.symbol


def _label(case: int) -> str:
    return f"case {case + 1}"
