"""Formulas that cannot be read, and symbols that the formulas, the list and the words disagree on."""

import re
from collections.abc import Iterable, Iterator

from calculations.analysis.lint.draft import IS_CALCULATED, Draft, whole_name
from calculations.analysis.lint.findings import Finding, LintRule
from calculations.drafting.pieces import pieces
from calculations.drafting.tree import Aggregate, Symbol
from calculations.faults import likely

_CALCULATES = re.compile(r"\b(?:calculates?|determines?) (?:the|an?|each|its) (?:[A-Z][\w-]* )+\(\$$")
# Word's text has a result's symbol as plain letters, with any subscripts run on: "the Net Quantity (QNETuγ)".
_IN_PLAIN_LETTERS = re.compile(
    rf"((?:[A-Z][\w-]* )+)\(([QqPCF][A-Z][A-Z\d]*)[a-zα-ωΩ]*\)(?={IS_CALCULATED}|[^.$]{{0,80}} as follows)"
)


def unreadable(draft: Draft) -> Iterator[Finding]:
    for problem in draft.statement.faults:
        # A condition in words is just what a reading is there to settle.
        if problem.formula or draft.in_reading or not draft.provision.reading:
            rule = LintRule.RANGE_MISMATCH if "more than one set" in problem.cause else LintRule.UNREADABLE_FORMULA
            yield draft.finding(rule, problem.cause, problem.mend, problem.position, 1)


def against_the_list(draft: Draft) -> Iterator[Finding]:
    """A paragraph that lists no symbols may lean on the glossary. One that lists some must list them all."""
    if not draft.equations:
        return
    used = _names(symbol for symbol in draft.symbols_used if not _is_position(symbol, draft))
    targets, in_list = _targets(draft), _names(draft.symbols_listed)
    from_elsewhere = {} if draft.statement.listed else draft.code.glossary | draft.code.parameters
    known = {*in_list, *targets, *from_elsewhere}
    undefined = [name for name in used if name not in known and not _is_introduced(name, draft)]
    unused = [name for name in in_list if name not in used + targets and not _may_go_unused(name, draft)]
    for name in undefined:
        near = _near_miss(name, unused)
        mend = f"The list has {near}: spell the two alike." if near else _add_to_list(name, draft)
        yield draft.about(name, LintRule.UNDEFINED_SYMBOL, f"{name} is used in a formula but is not listed.", mend)
    for name in unused:
        near = _near_miss(name, undefined) or likely(name, used)
        cause = f"{name} is listed but no formula uses it."
        mend = f"The formulas have {near}: check which is meant." if near else "Use it, or take it out of the list."
        item = next(item for item in draft.statement.listed if name in _names(item.symbols))
        position = item.position + max(item.text.find(name), 0)
        yield draft.finding(LintRule.UNUSED_SYMBOL, cause, mend, position, len(name))


def misnamed(draft: Draft) -> Iterator[Finding]:
    """The sentence before a formula announces one symbol, "the charge ($CX$) is:", and the formula gives another."""
    announced = [(symbol.name, piece.start, len(piece.text)) for piece, symbol in draft.announced]
    announced += _announced_in_plain_letters(draft)
    targets, used = _targets(draft), _names(draft.symbols_used)
    unannounced = [target for target in targets if all(target != name for name, _, _ in announced)]
    if not unannounced or draft.statement.faults:
        return
    for name, position, length in announced:
        # An input is set off in brackets too, but nothing says that it is calculated here.
        is_an_input = name in used and not _CALCULATES.search(draft.text, 0, position)
        if len(name) > 1 and not is_an_input and name not in (*targets, *_subscript_letters(draft)):
            cause = f"The words say that the paragraph gives {name}, but its formula gives {unannounced[0]}."
            yield draft.finding(LintRule.NAME_MISMATCH, cause, "Use one symbol in both.", position, length)


def _announced_in_plain_letters(draft: Draft) -> Iterator[tuple[str, int, int]]:
    for match in _IN_PLAIN_LETTERS.finditer(draft.text):
        term, name = match.groups()
        is_an_abbreviation = "".join(word[0] for word in term.split()).endswith(name)
        # QA_max is typed as QAmax, and the "max" looks like subscripts.
        target = next((target for target in _targets(draft) if re.split("[a-z_^]", target[1:])[0] == name[1:]), None)
        if target or not is_an_abbreviation:
            yield target or name, match.start(2), len(name)


def _near_miss(name: str, others: list[str]) -> str | None:
    """Two letters swapped are too much of a short name for it to look alike."""
    return likely(name, others) or next((other for other in others if sorted(other) == sorted(name)), None)


def _names(symbols: Iterable[Symbol]) -> list[str]:
    return list(dict.fromkeys(symbol.name for symbol in symbols))


def _targets(draft: Draft) -> list[str]:
    return _names(equation.target for equation in draft.equations)


def _subscript_letters(draft: Draft) -> set[str]:
    """With the letters of its sets."""
    letters = set()
    for formula in (*draft.algebra, *(equation.target for equation in draft.equations)):
        for node in formula.walk():
            if isinstance(node, Aggregate) and node.within:
                letters.add(node.within)
            elif isinstance(node, Symbol):
                letters.update(subscript.letter for subscript in node.subscripts)
    return letters


def _is_position(symbol: Symbol, draft: Draft) -> bool:
    """The Θ and N of `2 ≤ Θ ≤ N`, which look like symbols until a whole paragraph has been read."""
    return bool(draft.statement.faults) and symbol.name in {"N", *_subscript_letters(draft)}


def _may_go_unused(name: str, draft: Draft) -> bool:
    """A list may explain a subscript, a set or N, and an unreadable formula may hold anything that it spells."""
    unread = " ".join(piece.text for piece, node in draft.maths if node is None)
    is_spelt = whole_name(name).search(unread) or name in re.sub(r"[_{}]", "", unread)
    return bool(is_spelt) or name == "N" or name in _subscript_letters(draft)


def _is_introduced(name: str, draft: Draft) -> bool:
    """By the prose, or by an item of the list whose own symbol could not be read."""
    places = [piece.text for piece, node in draft.maths if isinstance(node, Symbol) or not (node or piece.display)]
    places += [item.text.partition(" is ")[0] for item in draft.statement.listed if not item.symbols]
    if not draft.statement.listed:
        places += [piece.text for piece in pieces(draft.text) if not piece.maths]
    return any(map(whole_name(name).search, places))


def _add_to_list(name: str, draft: Draft) -> str:
    if term := draft.code.glossary.get(name):
        return f'Add it to the list after "where:". The glossary has it as the {term.name}.'
    if near := likely(name, draft.code.glossary):
        return f'Add it to the list after "where:", unless it is a slip for {near}.'
    return 'Add it to the list after "where:".'
