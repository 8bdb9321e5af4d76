"""Where the fault behind some origins can be: in their own paragraphs, or in unchecked ones beneath them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from calculations.analysis.rivals.altering import Alterable
from calculations.engine.plan import Rule, Variable
from calculations.faults import listed
from calculations.verdicts.fed import feedable, first_beneath
from calculations.verdicts.fitting import Chosen
from calculations.verdicts.judging import Judged

_MOST_APART = 4


@dataclass(frozen=True)
class Suspects:
    judged: Judged
    origins: Chosen
    variables: Sequence[Variable]

    @classmethod
    def of(cls, judged: Judged, origins: Chosen) -> "Suspects":
        checked, outline = feedable(judged), judged.outline
        variables: list[Variable] = []
        for target in (judged.results[name].target for name in origins):
            beneath = first_beneath(judged, target.variable, checked)
            variables += [target.variable, *(below for below in beneath if below not in checked)]
            variables += filter(outline.calculates, target.family)
        defined = judged.code.binding.plan.definitions
        own = {judged.results[name].target.variable for name in origins}
        suspects = []
        for variable in dict.fromkeys(variables):
            if variable in defined and (variable in own or outline.calculates(variable)):
                suspects.append(variable)
        return cls(judged, origins, suspects)

    @property
    def rules(self) -> list[Rule]:
        return self._rules_of(self.variables)

    def _rules_of(self, variables: Sequence[Variable]) -> list[Rule]:
        rules: list[Rule] = []
        for variable in variables:
            rules += self.judged.outline.rules[variable]
        return list(dict.fromkeys(rules))

    def together_and_apart(self) -> Iterator["Suspects"]:
        """One wrong input may be behind several variables, or each may have a fault of its own."""
        yield self
        if len(self.origins) > 1:
            for name in sorted(self.origins, key=lambda name: -len(self.origins[name]))[:_MOST_APART]:
                yield Suspects.of(self.judged, {name: self.origins[name]})

    def paragraphs_of(self, value: Alterable) -> str:
        owners = [variable for variable in self.variables if variable in value.owners]
        return listed(dict.fromkeys(rule.provision.label for rule in self._rules_of(owners)))
