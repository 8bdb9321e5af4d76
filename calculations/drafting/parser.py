"""One formula, from LaTeX to a tree.

    `2 QM_u`  →  Binary("×", Number(2), Symbol("QM", (Subscript("u"),)))

`tokens` evens out the spelling, `habits` the shorthand, `grammar.lark` gives the structure, and `building` makes each
node. Tokens are fed to lark one at a time, so that a × can be supplied where the drafter left it out.
"""

import re
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import lark

from calculations.drafting.building import Builder
from calculations.drafting.errors import FormulaError
from calculations.drafting.habits import regular
from calculations.drafting.ranges import Range, read_ranges, with_ranges_after_terms
from calculations.drafting.subscripts import read_subscripts
from calculations.drafting.tokens import Token, tokenize
from calculations.drafting.tree import Node
from calculations.drafting.vocabulary import PLAIN, Vocabulary

__all__ = ["FormulaError", "parse", "range_in", "ranges_of"]

MAX_TREE_DEPTH = 100
# Lark hands these to `Builder`. Any other terminal has an underscore before its name, which makes lark drop it.
_KEPT = {"NUMBER", "FLAG", "WORD", "NAME", "SUB", "SUP", "PROFILE", "OPEN", "PLUS", "MINUS", "TIMES", "OVER"}
_KEPT |= {"COMPARE", "EXTREME", "SUM", "RANGE", "FUNCTION", "FENCED"}
_STARTS_A_FACTOR = {"NAME", "OPEN", "BAR_OPEN", "ABS", "FRAC", "SQRT", "EXTREME", "COUNT", "SUM", "BEGIN"}
_STARTS_A_FACTOR |= {"FUNCTION", "FENCED", "INTEGRAL"}


@lru_cache(maxsize=4096)
def parse(latex: str, vocabulary: Vocabulary = PLAIN) -> Node:
    """An equation comes back as a comparison with `=`; `statements.read` tells the two apart."""
    node = _parse(regular(tokenize(latex)), vocabulary, len(latex))
    if depth_of(node) > MAX_TREE_DEPTH:
        raise FormulaError(f"The formula is more than {MAX_TREE_DEPTH} operations deep.", "Split it into named parts.")
    return node


def ranges_of(token: Token, vocabulary: Vocabulary = PLAIN) -> list[Range]:
    def parse_part(tokens: Sequence[Token]) -> Node:
        node = _parse(tokens, vocabulary, tokens[-1].position)
        if depth_of(node) > MAX_TREE_DEPTH:
            raise FormulaError("This range is too long.", "Give its condition a name.", token.position)
        return node

    return read_ranges(token, parse_part)


def range_in(latex: str) -> tuple[str, str | None]:
    """`d in H` is the letter d, within H."""
    [over] = ranges_of(Token("RANGE", latex, 0, below=tuple(tokenize(latex))))
    return over.letter, over.within


def _parse(tokens: Sequence[Token], vocabulary: Vocabulary, end: int) -> Node:
    parser = _grammar().parse_interactive()
    tokens = with_ranges_after_terms(tokens)
    _check_arguments(tokens)
    for previous, token in zip([None, *tokens], tokens, strict=False):
        for fed in _with_implied_times(parser.parser_state, previous, token, vocabulary):
            try:
                parser.feed_token(fed)
            except lark.UnexpectedToken:
                mend = "Look for a missing value, sign or bracket just before it."
                raise FormulaError(f'"{token.text}" is not expected here.', mend, token.position) from None
    try:
        node: Node = parser.feed_eof()
    except lark.UnexpectedToken:
        unfinished = sum((token.kind == "INTEGRAL") - (token.kind == "DT") for token in tokens)
        mend = 'End the integral with "dt".' if unfinished else "Add what should follow."
        raise FormulaError("The formula ends too soon.", mend, end) from None
    return node


def _check_arguments(tokens: Sequence[Token]) -> None:
    """`SOC_u(t-1)` and `P_u(d)` would pass for products."""
    for index, token in enumerate(tokens[1:], 1):
        if token.text != "(" or tokens[index - 1].kind not in ("SUB", "SUP"):
            continue
        following = "".join(later.text for later in tokens[index + 1 : index + 5])
        inside, closed, _ = following.partition(")")
        if closed and re.fullmatch(r"[a-zγφ]'*(?:[-+]\d+)?", inside):
            cause = f'It is not clear whether "({inside})" is a factor, or says which value is meant.'
            raise FormulaError(cause, "Write it as a subscript, or put × before it.", token.position)


def _with_implied_times(
    state: Any, previous: Token | None, token: Token, vocabulary: Vocabulary
) -> Iterator[lark.Token]:
    """Two factors side by side are a product, wherever the grammar has no other use for the second."""
    opens_a_roots_index = token.text == "[" and previous and previous.kind == "SQRT"
    kind = "INDEX" if opens_a_roots_index else token.kind
    terminal = kind if kind in _KEPT else f"_{kind}"
    if previous and kind in _STARTS_A_FACTOR and not _can_follow(state, terminal) and _can_follow(state, "TIMES"):
        may_be_function = token.text == "(" and previous.text not in vocabulary.parameters
        if previous.kind == "NAME" and (may_be_function or kind == "NAME"):
            cause = f'"{previous.text} {token.text}" is neither a function that we know nor a clear product.'
            raise FormulaError(cause, "Put × between them if they are multiplied.", previous.position)
        yield lark.Token("TIMES", "×", token.position)
    fed = lark.Token(terminal, token.text, token.position)
    if kind == "SUB":
        fed.value = read_subscripts(token.latex, token.position, vocabulary.words)
    elif kind == "RANGE":
        fed.value = ranges_of(token, vocabulary)
    yield fed


def _can_follow(state: Any, terminal: str) -> bool:
    """Follows the parse table's reductions on a copy of the stack, to see whether the terminal would be shifted."""
    table, stack = state.parse_conf.states, list(state.state_stack)
    while action := table[stack[-1]].get(terminal):
        kind, rule = action
        if kind is lark.parsers.lalr_analysis.Shift:
            return True
        del stack[len(stack) - len(rule.expansion) :]
        stack.append(table[stack[-1]][rule.origin.name][1])
    return False


def depth_of(node: Node) -> int:
    """Level by level, since the tree may be too deep to recurse into."""
    depth = 0
    level = [node]
    while level:
        # Provisos put one subtree in many places. Counted once for each, a level could have millions of nodes.
        below: dict[int, Node] = {}
        for parent in level:
            below.update((id(child), child) for child in parent.children())
        depth += 1
        level = list(below.values())
    return depth


@cache
def _grammar() -> lark.Lark:
    source = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    # The table takes a tenth of a second to build. It is kept with the compiled code, which is trusted already.
    table = Path(__file__).with_name("__pycache__") / "grammar.table"
    return lark.Lark(source, parser="lalr", lexer="basic", transformer=Builder(), cache=str(table))
