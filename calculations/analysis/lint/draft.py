"""One paragraph's text, taken apart for the rules. Each formula is read alone, so one fault hides no other."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from calculations.analysis.lint.findings import Finding, LintRule, excerpt
from calculations.code.entries import Provision
from calculations.code.reading import vocabulary_of
from calculations.code.text import CodeText
from calculations.drafting.clauses import as_equation
from calculations.drafting.letters import plain_character, with_unicode_letters
from calculations.drafting.parser import FormulaError, parse
from calculations.drafting.pieces import Piece, pieces
from calculations.drafting.statements import Listed, Statement, read
from calculations.drafting.tree import Equation, Node, Symbol, is_condition
from calculations.drafting.vocabulary import Vocabulary

IS_CALCULATED = r"\s+(?:is|shall be|will be) (?:calculated|determined|given|derived|as follows)\b"
_LONGEST_INTRODUCTION = 90


@dataclass(frozen=True)
class Draft:
    provision: Provision
    code: CodeText
    """The text that it stands in, which knows the parameters and the words that are subscripts."""
    in_reading: bool = False

    @cached_property
    def text(self) -> str:
        return self.provision.runnable_text if self.in_reading else self.provision.text

    @cached_property
    def statement(self) -> Statement:
        return read(self.text, self._vocabulary)

    @cached_property
    def _vocabulary(self) -> Vocabulary:
        return vocabulary_of(self.text, self.code)

    # ---- Its algebra

    @cached_property
    def maths(self) -> tuple[tuple[Piece, Node | None], ...]:
        """Each piece of maths outside the list of symbols, with its tree if it has one."""
        maths = []
        for piece in pieces(self.text, self._vocabulary):
            if piece.maths:
                node = _parsed(piece)
                if _is_a_formula(piece, node) or not self.item_at(piece.start):
                    maths.append((piece, node))
        return tuple(maths)

    @cached_property
    def equations(self) -> tuple[Equation, ...]:
        """With the prose's conditions folded in where the paragraph can run, and as printed where it cannot."""
        if not self.statement.faults:
            return self.statement.equations
        return tuple(filter(None, (as_equation(node) for _, node in self.maths if node)))

    @cached_property
    def algebra(self) -> tuple[Node, ...]:
        """Every formula and condition."""
        statement = self.statement
        nodes = [equation.formula for equation in (*self.equations, *statement.starts)]
        # A value that the list gives has taken its symbol's place in the formulas.
        nodes += [value.target for value in statement.values if self._is_used(value.target.name)]
        for ranking in statement.rankings:
            nodes += [ranking.ranked, *(order.by for order in ranking.orders)]
        if statement.faults:
            nodes += [node for _, node in self.maths if node and is_condition(node) and not as_equation(node)]
        return tuple(nodes)

    @cached_property
    def symbols_used(self) -> list[Symbol]:
        symbols: list[Symbol] = []
        for node in self.algebra:
            symbols += node.symbols()
        return symbols

    def _is_used(self, name: str) -> bool:
        return len(whole_name(name).findall(self.text)) > 1

    # ---- Its words

    @cached_property
    def symbols_listed(self) -> list[Symbol]:
        symbols: list[Symbol] = []
        for item in self.statement.listed:
            symbols += item.symbols
        return symbols

    def item_at(self, position: int) -> Listed | None:
        return next((item for item in self.statement.listed if 0 <= position - item.position < len(item.text)), None)

    @cached_property
    def announced(self) -> tuple[tuple[Piece, Symbol], ...]:
        """The symbols that the words before a formula present as a result: "the charge ($CX$)", "$CX$ is given by"."""
        announced: list[tuple[Piece, Symbol]] = []
        awaiting_a_formula: list[tuple[Piece, Symbol]] = []
        for piece, node in self.maths:
            if _is_a_formula(piece, node):
                announced += awaiting_a_formula
                awaiting_a_formula = []
            elif isinstance(node, Symbol):
                is_set_off = self.text[: piece.start].rstrip("$ ").endswith(("(", ","))
                if is_set_off or re.match(IS_CALCULATED, self.text[piece.end :]):
                    awaiting_a_formula.append((piece, node))
        # A formula may be a table, or may be in words.
        has_no_formula = not any(_is_a_formula(piece, node) for piece, node in self.maths)
        return tuple(awaiting_a_formula if has_no_formula else announced)

    @cached_property
    def words(self) -> str:
        """The prose and the list, with the letters that stand alone in maths, but no formula."""
        kept = (piece.text if not piece.maths or _is_letter(piece.text) else " " for piece in pieces(self.text))
        return "".join(map(plain_character, with_unicode_letters("".join(kept))))

    def mentions(self, letter: str) -> Iterator[re.Match[str]]:
        """Where the words name a subscript or a set. The (i) that numbers an item is not one."""
        return re.finditer(rf"(?<![\w'’.])(?<!^\()(?<!- \(){re.escape(letter)}(?![\w'’]|\.\w)", self.words, re.M)

    def description(self, name: str) -> str:
        """What the list, or failing that the sentence that introduces it, says that a symbol is."""
        for item in self.statement.listed:
            if any(symbol.name == name for symbol in item.symbols):
                return item.text
        for piece, node in self.maths:
            if isinstance(node, Symbol) and node.name == name:
                introduction = re.split(r"[.;:\n)]", self.text[: piece.start])[-1][-_LONGEST_INTRODUCTION:]
                unit = re.match(r"\)?,? ?(?:in \S+|\([^)]*\))", self.text[piece.end :])
                return f"{introduction} {unit[0] if unit else ''}"
        if [equation.target.name for equation in self.equations] == [name] and self.maths:
            # "The payment, in €, is:" can only be about the paragraph's one result.
            first_piece, _ = self.maths[0]
            if first_piece.display:
                return self.text[: first_piece.start].rstrip("$ \n").rpartition(". ")[2]
        return ""

    # ---- Findings in it

    def place_of(self, name: str) -> int:
        """Where a formula first uses a symbol."""
        for piece, node in self.maths:
            if not isinstance(node, Symbol) and (use := whole_name(name).search(piece.text)):
                return piece.start + use.start()
        return max(self.text.find(name), 0)

    def place_as_divisor(self, name: str) -> int:
        under = re.search(rf"(?:\}}\{{|/)[\s(]*(?=\b{re.escape(name)}(?![A-Za-z0-9]))", self.text)
        return under.end() if under else self.place_of(name)

    def finding(
        self,
        rule: LintRule,
        cause: str,
        mend: str,
        position: int,
        length: int,
        example: str = "",
        caution: bool = False,
    ) -> Finding:
        label, identity = self.provision.label, self.provision.identity
        shown = excerpt(self.text, position, length)
        return Finding(rule, label, cause, mend, identity, position, shown, self.in_reading, example, caution)

    def about(
        self, name: str, rule: LintRule, cause: str, mend: str, example: str = "", caution: bool = False
    ) -> Finding:
        return self.finding(rule, cause, mend, self.place_of(name), len(name), example, caution)


def running(provision: Provision, code: CodeText) -> Draft:
    """The drafting that runs: the reading, where there is one."""
    return Draft(provision, code, in_reading=provision.reading is not None)


def whole_name(name: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![A-Za-z\\]){re.escape(name)}(?![A-Za-z0-9])")


def first_name(node: Node, failing_that: str = "") -> str:
    """The symbol that a finding about this part of a formula points at."""
    return next((symbol.name for symbol in node.symbols()), failing_that)


def _is_a_formula(piece: Piece, node: Node | None) -> bool:
    return piece.display or bool(node and as_equation(node))


def _is_letter(latex: str) -> bool:
    return len(with_unicode_letters(latex).strip()) == 1


def _parsed(piece: Piece) -> Node | None:
    try:
        return parse(piece.text, piece.vocabulary)
    except FormulaError:
        return None
