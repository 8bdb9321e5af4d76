"""A paragraph's clauses, in order, to one formula for each variable.

    If(A > 0), Defines(X = 1), Else, Defines(X = 2)  →  X = Cases(1 if A > 0, otherwise 2)

Prose has no brackets, so the clauses are first nested into choices, and each choice then becomes a `Cases`.
"""

from dataclasses import dataclass, field, replace
from typing import cast

from calculations.drafting.errors import Problem
from calculations.drafting.parts import Clause, Defines, Else, If, IfInWords, Satisfying, variable_of
from calculations.drafting.tree import Cases, Equation, Node, Solve, Symbol


@dataclass
class _Branch:
    """What follows one "if" or "else". The paragraph as a whole is a branch too."""

    condition: Node | None = None
    position: int = 0
    items: list["Defines | _Choice"] = field(default_factory=list)
    solving: Satisfying | None = None


@dataclass
class _Choice:
    """If … else if … else …"""

    branches: list[_Branch]


class _Open(Defines):
    """A formula with the condition that followed it, and nothing yet for when that fails."""


def equations(clauses: list[Clause]) -> tuple[list[Equation], list[Problem]]:
    problems = [clause for clause in clauses if isinstance(clause, Problem)]
    formulas = [clause for clause in clauses if isinstance(clause, Defines)]
    if not formulas:
        return [], [problem for problem in problems if not problem.in_prose]

    last_formula = max(formula.position for formula in formulas)
    for clause in clauses:
        if isinstance(clause, IfInWords) and clause.position < last_formula:
            mend = "Write it between dollar signs, or add an interpretation."
            problems.append(Problem("A condition is given in words.", mend, clause.position))

    # An unread clause leaves a hole in the cases. That hole is reported only if nothing else explains it.
    in_the_cases: list[Problem] = []
    by_variable = _resolve(_nest(_with_trailing_conditions(clauses)), in_the_cases)
    return [defines.equation for defines in by_variable.values()], problems or in_the_cases


def _with_trailing_conditions(clauses: list[Clause]) -> list[Clause]:
    """`X = 1 if A > 0; X = 2 if A < 0; otherwise X = 0` becomes one formula."""
    done: list[Clause] = []
    for clause in clauses:
        done.append(clause)
        match done[-3:]:
            case [If(), Defines(), If()]:
                pass  # This formula has its condition before it, so the second "if" starts the next case.
            case [*_, Defines(Equation(target, value), position), If(condition, end=end, may_trail=True)]:
                done[-2:] = [_Open(Equation(target, Cases((condition,), (value,))), position, end)]
            case [_Open() as first, Else(), Defines() as last] | [_Open() as first, Defines() as last, Else()] if (
                variable_of(first.equation.target) == variable_of(last.equation.target) and not isinstance(last, _Open)
            ):
                cases = replace(cast(Cases, first.equation.formula), otherwise=last.equation.formula)
                done[-3:] = [Defines(Equation(first.equation.target, cases), first.position, last.end)]
    return done


def _nest(clauses: list[Clause]) -> _Branch:
    root = _Branch()
    open_choices: list[_Choice] = []
    for clause in clauses:
        current = open_choices[-1].branches[-1] if open_choices else root
        match clause:
            # "else if"
            case If() if open_choices and current.condition is None and not current.items:
                current.condition, current.position = clause.condition, clause.position
            case If():
                # After a formula, an "if" starts a choice beside this one. Straight after another "if", it is inside.
                if open_choices and current.items:
                    open_choices.pop()
                choice = _Choice([_Branch(clause.condition, clause.position)])
                parent = open_choices[-1].branches[-1] if open_choices else root
                parent.items.append(choice)
                open_choices.append(choice)
            case Else() if current.items:
                # It belongs to the innermost choice that has had no "else" yet.
                unfinished = [index for index, opened in enumerate(open_choices) if opened.branches[-1].condition]
                if unfinished:
                    del open_choices[unfinished[-1] + 1 :]
                    open_choices[-1].branches.append(_Branch(position=clause.position))
            case Satisfying():
                current.solving = clause
            case Defines():
                current.items.append(_solved(clause, current.solving))
    return root


def _solved(defines: Defines, solving: Satisfying | None) -> Defines:
    """After "the value of Θ that satisfies …", a formula that has Θ is taken at that value."""
    target, formula = defines.equation.target, defines.equation.formula
    if not solving or not any(solving.letter in symbol.letters for symbol in formula.symbols()):
        return defines
    return replace(defines, equation=Equation(target, Solve(solving.letter, solving.condition, formula)))


def _resolve(branch: _Branch, problems: list[Problem]) -> dict[Symbol, Defines]:
    """The one formula that the branch gives for each variable."""
    by_variable: dict[Symbol, Defines] = {}
    for item in branch.items:
        formulas = [item] if isinstance(item, Defines) else _choose(item, problems)
        for defines in formulas:
            variable = variable_of(defines.equation.target)
            earlier = by_variable.get(variable)
            by_variable[variable] = _merge(earlier, defines, problems) if earlier else defines
    return by_variable


def _choose(choice: _Choice, problems: list[Problem]) -> list[Defines]:
    """For each variable that the choice calculates, a formula with a case for each branch."""
    resolved = [_resolve(branch, problems) for branch in choice.branches]
    cases_of: dict[Symbol, list[tuple[Node | None, Defines]]] = {}
    for branch, formulas in zip(choice.branches, resolved, strict=True):
        if not formulas:
            mend = "Give its value as a formula, or add an interpretation."
            problems.append(Problem("No formula follows this condition.", mend, branch.position))
        for variable, defines in formulas.items():
            cases_of.setdefault(variable, []).append((branch.condition, defines))

    chosen: list[Defines] = []
    for variable, cases in cases_of.items():
        first_condition, first = cases[0]
        if first_condition is None:  # Only after the last "else", so it follows the choice and is no part of it.
            chosen.append(first)
            continue
        # If a branch were skipped, a later case would apply where that one's condition holds.
        if any(variable not in formulas for formulas in resolved[: len(cases)]):
            cause = f"{variable.name} has no formula in one of the cases."
            problems.append(Problem(cause, "Give it one.", first.position))
        formula = Cases.of([(condition, defines.equation.formula) for condition, defines in cases])
        chosen.append(replace(first, equation=Equation(first.equation.target, formula)))
    return chosen


def _merge(first: Defines, second: Defines, problems: list[Problem]) -> Defines:
    """Two sentences that each begin "If" give one set of cases."""
    earlier, later = first.equation.formula, second.equation.formula
    if isinstance(earlier, Cases) and earlier.otherwise is None and isinstance(later, Cases):
        cases = Cases(earlier.conditions + later.conditions, earlier.values + later.values, later.otherwise)
        return replace(first, equation=Equation(first.equation.target, cases))
    cause = f"{first.equation.target.name} has two formulas, and nothing says which applies."
    problems.append(Problem(cause, 'Keep one, or write "If …, then … else …".', second.position))
    return first
