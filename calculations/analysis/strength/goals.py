"""What a suite for some paragraphs ought to do."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial

from calculations.analysis.definitions import Definitions, as_drafted, equations_of, letters_of, names_read, rules_of
from calculations.analysis.probes import Probe, probes_in
from calculations.analysis.rivals.rival import slips_of
from calculations.analysis.slips import Slip
from calculations.binding.outline import Outline
from calculations.binding.rules import Rule, candidates
from calculations.binding.variables import Era, Variables
from calculations.code.entries import Entry, Parameter
from calculations.code.text import CodeText
from calculations.faults import Refusal
from calculations.verdicts.judging import Judged

TRACKED_CHANGES = "the tracked changes"


@dataclass(frozen=True)
class Reach:
    rule: Rule
    probe: Probe


@dataclass(frozen=True)
class Catch:
    rule: Rule
    slip: Slip


@dataclass(frozen=True, eq=False)
class Tell:
    name: str
    change: Callable[[CodeText], CodeText]
    """From a text to the one on the other side of the change."""
    other: Definitions


Goal = Reach | Catch | Tell


class Goals:
    def __init__(self, judged: Judged) -> None:
        self.judged, self.subject = judged, judged.setting.subject
        self.definitions = Definitions(self.subject.text)

    def __iter__(self) -> Iterator[Goal]:
        yield from self._versions()
        # Every place comes before any slip, as slips are sampled at the results that reach the places.
        for rule in self.rules:
            yield from (Reach(rule, probe) for probe in probes_in(rule.equation.formula))
        for rule in self.rules:
            yield from (Catch(rule, slip) for slip in slips_of(rule, self._outline(rule)))

    @cached_property
    def rules(self) -> list[Rule]:
        """Every formula of the paragraphs tested. One about any variable counts once, as one that is checked."""
        provisions = self.subject.provisions
        checked: list[Rule] = []
        for results in self.judged.results.values():
            checked += [rule for rule in self.definitions.rules(results.symbol) if rule.provision in provisions]
        drafted: list[Rule] = []
        for provision in provisions:
            drafted += self.definitions.rules_in(provision)

        def formula(rule: Rule) -> object:
            return rule.provision, as_drafted(rule), letters_of(rule)

        chosen: dict[object, Rule] = {}
        for rule in (*checked, *drafted):
            chosen.setdefault(formula(rule), rule)
        return list(dict.fromkeys(chosen[formula(rule)] for rule in (*drafted, *checked)))

    def differing(self, other: Definitions) -> Iterator[tuple[Rule, str]]:
        """Each rule and unit type that rests on other algebra in another text."""
        for rule in self.rules:
            for unit_type in self.definitions.unit_types_of(rule):
                ours = _algebra(self.definitions, rule.variable, rule, unit_type)
                theirs = _algebra(other, rule.variable, other.counterpart(rule, unit_type), unit_type)
                if ours != theirs:
                    yield rule, unit_type

    def _outline(self, rule: Rule) -> Outline:
        """All that the rule rests on, whether or not the suite's cases call for it."""
        eras = [Era(self.judged.setting.request.today, self.subject.text)]
        unit_type = self.definitions.unit_types_of(rule)[0]
        try:
            variables = Variables(eras, self.judged.setting.keys)
            return Outline.of(variables, [[variables.target(rule)]], {}, [unit_type] if unit_type else None)
        except Refusal:
            return self.judged.outline

    def _versions(self) -> Iterator[Tell]:
        register, subject = self.judged.setting.register, self.subject

        def remade(text: CodeText, adding: str = "", removing: str = "", accepted: bool = True) -> CodeText:
            applied = {*text.applied, adding} - {removing}
            return subject.within(register.text(applied, text.label, text.baseline), accepted=accepted)

        changes = {TRACKED_CHANGES: partial(remade, accepted=False)} if subject.has_tracked_changes else {}
        for modification in register.modifications:
            if any(map(self._bears_on_the_rules, modification.entries)):
                name = modification.id
                is_applied = name in subject.text.applied
                changes[name] = partial(remade, removing=name) if is_applied else partial(remade, adding=name)
        for name, change in changes.items():
            try:
                other = Definitions(change(subject.text))
            except Refusal:
                continue  # Drafting that is all new has no earlier text.
            if any(self.differing(other)):
                yield Tell(name, change, other)

    def _bears_on_the_rules(self, entry: Entry) -> bool:
        names = {rule.variable for rule in self._beneath} | names_read(self._beneath)
        if isinstance(entry, Parameter):
            return not names.isdisjoint(entry.symbols)
        used = any(rule.provision.identity == entry.identity for rule in self._beneath)
        return used or any(any(candidates([entry], name)) for name in names)

    @cached_property
    def _beneath(self) -> set[Rule]:
        sides = []
        for rule in self.rules:
            for unit_type in self.definitions.unit_types_of(rule):
                sides.append(self.definitions.whole({rule.variable: rule}, unit_type))
        return set(rules_of(sides))


def _algebra(definitions: Definitions, variable: str, rule: Rule | None, unit_type: str) -> object:
    side = definitions.whole({variable: rule}, unit_type)
    return equations_of(side), definitions.beyond(side, unit_type)
