"""Folds provisos, caps and rounding into the formulas that they qualify, in the order written.

`$X = A$ subject to a maximum of 9, provided that if $B > 0$, then $X = 0$` is `X = 0 if B > 0, otherwise Min(A, 9)`.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from calculations.drafting.errors import Problem
from calculations.drafting.leftovers import is_filler, quoted, refusal
from calculations.drafting.parts import Amends, Clause, Defines, If, Placed, is_too_large, names, variable_of
from calculations.drafting.tree import Cases, Equation, Node, Symbol

_THEN = re.compile(r"[\s,:]*(?:(?:then|in\s+which\s+case)[\s,:]*)?(?:the(?:\s+[\w-]+){1,8}\s+\(?)?\$*")
_PROVIDED = re.compile(r"\b(?:provided|except|save)\s+that,?\s+\$+$", re.IGNORECASE)
_MEND = "Write it into the formula, or add an interpretation."


@dataclass
class Amended:
    clauses: list[Clause] = field(default_factory=list)
    """With the words that belong to one formula folded into it."""
    whole: list[Amends] = field(default_factory=list)
    """Those that belong to a variable, whichever of its cases holds."""
    loose: list[Amends] = field(default_factory=list)
    """Those that belong to nothing that the paragraph calculates."""


def folded(clauses: Sequence[Clause], text: str) -> Amended:
    """The clauses have been through `with_provisos`."""
    formulas = [clause for clause in clauses if isinstance(clause, Defines)]
    amended = Amended()
    previous: Placed | None = None
    for clause in clauses:
        if isinstance(clause, Amends):
            previous = _place(clause, previous, formulas, amended, text)
        else:
            amended.clauses.append(clause)
            previous = clause if isinstance(clause, Placed) else None
    amended.clauses += _unclear_last_cases(formulas, amended.clauses, text)
    return amended


def applied(equation: Equation, whole: Sequence[Amends]) -> Equation | Problem:
    """The equation, changed by those of `Amended.whole` that are about its variable."""
    for amends in whole:
        if amends.subject != variable_of(equation.target):
            continue
        equation = Equation(equation.target, amends.change(equation.formula))
        if is_too_large(equation.formula):
            cause = "The words that qualify this formula make it too long."
            return Problem(cause, "Split it into named parts.", amends.position)
    return equation


def with_provisos(clauses: Sequence[Clause], text: str) -> list[Clause]:
    """Makes one clause of each "provided that if …" and the formula that goes with it."""
    done: list[Clause] = []
    for clause in clauses:
        done.append(clause)
        match done:
            # "…, provided that $X = 0$ if $B > 0$"
            case [*earlier, Defines() as override, If(may_trail=True) as opening] if earlier:
                words = _PROVIDED.search(text, max(override.position - 30, 0), override.position)
                if not words:
                    continue
                reordered = replace(opening, position=words.start(), proviso=True)
                if _overrides(earlier, reordered, override, text):
                    done[-2:] = [_proviso(reordered, replace(override, end=opening.end))]
            # "…, provided that if $B > 0$, then $X = 0$ and $Y = 1$"
            case [*_, _Proviso() as proviso, Defines() as further]:
                if not re.search(r"[.;:]", text[proviso.end : further.position]):
                    name = further.equation.target.name
                    cause = f"It is not clear whether the formula for {name} is part of the proviso."
                    done.append(Problem(cause, "Give it a proviso or a sentence of its own.", further.position))
            # "…, provided that if $B > 0$, then $X = 0$"
            case [*earlier, If() as opening, Defines() as override] if _overrides(earlier, opening, override, text):
                between = (opening.end, override.position)
                only_says_then = _THEN.fullmatch(text, *between)
                done[-2:] = [_proviso(opening, override) if only_says_then else refusal(text, between)]
            case [*earlier, If(proviso=True) as opening, Defines() as override]:
                if any(isinstance(before, Defines) for before in earlier):
                    name = override.equation.target.name
                    cause = f"The proviso changes {name}, which no formula before it calculates."
                    done.append(Problem(cause, _MEND, opening.position))
    return done


def _overrides(earlier: Sequence[Clause], opening: If, override: Defines, text: str) -> bool:
    """Whether this condition and formula change a result that an earlier formula gave."""
    # After one "provided that if …", an "and if …" is another.
    if earlier and isinstance(earlier[-1], _Proviso):
        words = text[earlier[-1].end : opening.position]
        if "and" in words and is_filler(words):
            return True
    calculated = [clause.equation.target for clause in earlier if isinstance(clause, Defines)]
    return opening.proviso and any(names(override.equation.target, target) for target in calculated)


class _Proviso(Amends):
    """Its condition and its value may mention the result, which there means the value so far."""


def _proviso(opening: If, override: Defines) -> Amends:
    target = override.equation.target

    def change(so_far: Node) -> Node:
        def with_value_so_far(node: Node) -> Node:
            return so_far if isinstance(node, Symbol) and names(node, target) else node

        condition = opening.condition.rewrite(with_value_so_far)
        value = override.equation.formula.rewrite(with_value_so_far)
        return Cases((condition,), (value,), otherwise=so_far)

    return _Proviso(change, opening.position, override.end, stands_alone=True, subject=target)


def _place(
    amends: Amends, previous: Placed | None, formulas: Sequence[Defines], amended: Amended, text: str
) -> Placed | None:
    """Files the words under their formula, under their variable or as loose, and gives what later words follow."""
    adjoins = previous is not None and is_filler(text[previous.end : amends.position])
    # In "$X$ shall be capped at 9 and rounded down", the rounding has the subject of the cap.
    if not amends.stands_alone and adjoins and isinstance(previous, Amends):
        amends = replace(amends, stands_alone=True, subject=previous.subject)
    targets = {variable_of(formula.equation.target) for formula in formulas}
    if amends.subject:
        targets = {target for target in targets if names(amends.subject, target)}
    later_formulas = [formula for formula in formulas if formula.position > amends.end]
    later_case = any(variable_of(formula.equation.target) in targets for formula in later_formulas)
    if isinstance(previous, Defines) and adjoins and (not amends.stands_alone or later_case):
        equation = Equation(previous.equation.target, amends.change(previous.equation.formula))
        if variable_of(equation.target) in targets and not is_too_large(equation.formula):
            amended.clauses[-1] = Defines(equation, previous.position, amends.end)
            return Defines(equation, previous.position, amends.end)
    elif amends.stands_alone and len(targets) == 1 and not (later_case and previous):
        amended.whole.append(replace(amends, subject=targets.pop()))
        return amended.whole[-1]
    elif previous is None or not targets:
        amended.loose.append(amends)
        return None

    cause = f"It is not clear which value these words change: {quoted(text[amends.position : amends.end])}."
    amended.clauses.append(Problem(cause, _MEND, amends.position, in_prose=True))
    return None


def _unclear_last_cases(formulas: Sequence[Defines], clauses: Sequence[Clause], text: str) -> list[Problem]:
    """In "if …, $X = 1$, else $X = A$, rounded down", the rounding may be of the last case or of every one."""
    # A formula that words were folded into ends later than it did.
    ends = {clause.position: clause.end for clause in clauses if isinstance(clause, Defines)}
    problems: list[Problem] = []
    for variable in dict.fromkeys(variable_of(formula.equation.target) for formula in formulas):
        *others, last = (formula for formula in formulas if variable_of(formula.equation.target) == variable)
        last_is_amended = ends[last.position] > last.end
        if others and last_is_amended and all(ends[other.position] == other.end for other in others):
            words = quoted(text[last.end : ends[last.position]])
            cause = f"It is not clear whether {words} is for the last case of {variable.name}, or for every case."
            mend = f'Write it into the last formula, or as a sentence of its own: "${variable.name}$ shall be …".'
            problems.append(Problem(cause, mend, last.end))
    return problems
