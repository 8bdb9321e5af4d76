"""Drafting as HTML. Whatever a drafter types stays text: no tag, link or image of theirs gets through.

The text goes through Markdown with HTML turned off. So our own HTML, for a formula or a mark of change, is set aside
first, a placeholder goes through in its place, and the HTML is put back at the end.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from html import escape, unescape
from itertools import groupby, zip_longest

from markdown_it import MarkdownIt

from calculations.drafting.clauses import as_equation
from calculations.drafting.errors import FormulaError
from calculations.drafting.grids import Grid, divided, paired_places, paired_rows, with_same_columns
from calculations.drafting.latex import to_latex
from calculations.drafting.parser import parse
from calculations.drafting.pieces import Piece
from calculations.drafting.redline import as_maths, formula_redline, runs, struck, underlined, words
from calculations.drafting.statements import read
from calculations.drafting.svg import formula_html
from calculations.drafting.tokens import SIGN_OF_FENCE, Token, tokenize
from calculations.drafting.vocabulary import PLAIN, Vocabulary


@dataclass(frozen=True, order=True)
class Hyperlink:
    start: int
    end: int
    address: str
    kind: str


Explain = Callable[[str], str | None]
FindLinks = Callable[[str], Iterable[Hyperlink]]
"""Given a run of plain words."""

_MARKDOWN = MarkdownIt("zero").enable(["list", "emphasis", "escape", "newline"])
_WITH_TABLES = MarkdownIt("zero").enable(["list", "emphasis", "escape", "newline", "table"])
# Private-use characters carry finished HTML through Markdown, and are first removed from the drafter's text.
_OPEN, _CLOSE = "\ue000", "\ue001"
# One character stands for each table while the prose round it is compared.
_FIRST_TABLE = 0xF0000
_TABLE = re.compile("[\U000f0000-\U000ffffd]")
_RESERVED = re.compile(f"[{_OPEN}{_CLOSE}]|{_TABLE.pattern}")
_WORDS = re.compile(f"(?<=[>{_CLOSE}])[^<{_OPEN}]+")
_PLACEHOLDER = re.compile(f"{_OPEN}(\\d+){_CLOSE}")
# Typed as in Word, with no bullet, "(a) …" still starts a line.
_LETTERED = re.compile(rf"(?<=\S)\n(?=(?:{_OPEN}\d+{_CLOSE})?\(\w{{1,4}}\))")
_SPACED = {"PLUS", "MINUS", "TIMES", "COMPARE", "AND", "OR", "NOT", "IN", "COVERS", "LAST_IN", "IF", "OTHERWISE"}
_RUNS, _NOT_RUN = 'span class="runs"', 'mark class="not-run"'
_NEEDS_TYPESETTING = {"FRAC", "SQRT", "POWER", "BEGIN", "INTEGRAL"}


def to_html(
    text: str,
    before: str | None = None,
    explain: Explain | None = None,
    vocabulary: Vocabulary = PLAIN,
    links: FindLinks | None = None,
) -> str:
    """With `before`, a redline. `explain` gives the words for a symbol, shown on hover or focus."""
    return _Writer(explain, vocabulary, links).write(text if before is None else before, text)


def with_running_words(
    text: str, explain: Explain | None = None, vocabulary: Vocabulary = PLAIN, links: FindLinks | None = None
) -> str:
    """As `to_html`, with a mark on the words that run, and another on those that may change a value and do not."""
    return _Writer(explain, vocabulary, links).write_marked(_RESERVED.sub("", text))


def symbol_html(name: str, subscript: str = "", meaning: str | None = None) -> str:
    symbol = f"<var>{escape(name)}</var>" + (f"<sub>{escape(subscript.replace('-', '−'))}</sub>" if subscript else "")
    if not meaning:
        return symbol
    return (
        f'<span class="symbol" tabindex="0">{symbol}<span class="meaning" '
        f'role="tooltip">{escape(meaning)}</span></span>'
    )


class _Writer:
    def __init__(self, explain: Explain | None, vocabulary: Vocabulary, links: FindLinks | None) -> None:
        self.vocabulary, self.links = vocabulary, links
        self.explain: Explain = explain or (lambda symbol: None)
        self.set_aside: list[str] = []

    def write(self, before: str, after: str) -> str:
        old_prose, old_grids = divided(_RESERVED.sub("", before))
        new_prose, new_grids = divided(_RESERVED.sub("", after))
        old_headers = [grid[0] for grid in old_grids]
        new_headers = [grid[0] for grid in new_grids]
        tables: list[str] = []
        for was, now in paired_places(old_headers, new_headers):
            stand_in = chr(_FIRST_TABLE + len(tables))
            if was is not None:
                old_prose[was] += stand_in
            if now is not None:
                new_prose[now] += stand_in
            tables.append(self.table(() if was is None else old_grids[was], () if now is None else new_grids[now]))
        markdown = self.compared("".join(old_prose), "".join(new_prose))
        return self.rendered(_TABLE.sub(lambda stand_in: tables[ord(stand_in[0]) - _FIRST_TABLE], markdown))

    def compared(self, before: str, after: str) -> str:
        if before == after:
            return "".join(self.unmarked(words(after)))
        parts: list[str] = []
        for old, new in runs(words(before), words(after)):
            parts += self.run(old, new)
        return "".join(parts)

    def unmarked(self, stretch: Sequence[str]) -> list[str]:
        return [self.word(word, "") for word in stretch]

    def table(self, before: Grid, after: Grid) -> str:
        """Compared cell by cell. Compared as words, an inserted row would shift its changes into its neighbours."""
        before, after = with_same_columns(before, after)
        lines = []
        for old, new in paired_rows(before, after):
            cells = (self.cell(*cell) for cell in zip_longest(old, new, fillvalue=""))
            lines.append("|" + "".join(f" {_on_one_line(cell)} |" for cell in cells))
        lines.insert(1, "|" + "---|" * len((after or before)[0]))
        return "\n\n" + "\n".join(lines) + "\n\n"

    def cell(self, before: str, after: str) -> str:
        """Markdown has no table within a table, so a cell that holds one is written apart."""
        holds_a_table = any(divided(text)[1] for text in (before, after))
        return self.placeholder(self.write(before, after)) if holds_a_table else self.compared(before, after)

    def write_marked(self, text: str) -> str:
        statement = read(text, self.vocabulary)
        running = () if statement.faults else statement.running
        marks: list[tuple[str, str]] = []
        position = 0
        for word in words(text):
            if word.startswith("$$"):
                mark = ""
            elif _overlaps(word, position, statement.left_out):
                mark = _NOT_RUN
            else:
                mark = _RUNS if _overlaps(word, position, running) else ""
            marks.append((word, mark))
            position += len(word)
        parts: list[str] = []
        for mark, group in groupby(marks, key=lambda marked: marked[1]):
            stretch = [word for word, _ in group]
            has_words = any(word.isalnum() for word in stretch)
            parts += self.marked(stretch, mark) if mark and has_words else self.unmarked(stretch)
        return self.rendered("".join(parts))

    def rendered(self, markdown: str) -> str:
        renderer = _WITH_TABLES if _has_even_rows(markdown) else _MARKDOWN
        html = renderer.render(_LETTERED.sub("  \n", markdown))
        html = re.sub(r"<table>.*?</table>", _as_shown, html, flags=re.DOTALL)
        html = _WORDS.sub(lambda run: self.linked(run[0]), html)
        html = _PLACEHOLDER.sub(lambda placeholder: self.set_aside[int(placeholder[1])], html)
        # A column's alignment would be an inline style, which the site's pages forbid.
        html = re.sub(r'(<t[hd]) style="text-align:\w+">', r"\1>", html)
        return f'<div class="drafting">{html}</div>'

    def linked(self, html: str) -> str:
        if self.links is None or not html.strip():
            return html
        text = unescape(html)
        parts: list[str] = []
        position = 0
        for link in sorted(self.links(text)):
            if link.start >= position:  # Of two that overlap, the first wins.
                opening = f'<a class="{link.kind}" href="{escape(link.address)}">'
                parts += [escape(text[position : link.start]), opening, escape(text[link.start : link.end]), "</a>"]
                position = link.end
        return "".join([*parts, escape(text[position:])])

    def placeholder(self, html: str) -> str:
        self.set_aside.append(html)
        return f"{_OPEN}{len(self.set_aside) - 1}{_CLOSE}"

    def run(self, old: Sequence[str], new: Sequence[str]) -> Iterator[str]:
        """A stretch as it was and as it is. If each has a displayed formula, the change is marked inside that."""
        if old == new:
            yield from self.unmarked(new)
            return
        old_formula, new_formula = _formula_in(old, self.vocabulary), _formula_in(new, self.vocabulary)
        if old_formula is None or new_formula is None:
            yield from self.marked(old, "del")
            yield from self.marked(new, "ins")
            return
        old_place, old_latex = old_formula
        new_place, new_latex = new_formula
        yield from self.run(old[:old_place], new[:new_place])
        yield self.placeholder(formula_html(formula_redline(old_latex, new_latex)) + self.legend(new[new_place]))
        yield from self.run(old[old_place + 1 :], new[new_place + 1 :])

    def marked(self, changed: Sequence[str], tag: str) -> Iterator[str]:
        """A mark is closed at each line end and each edge of a cell, so that it never straddles two blocks."""
        for is_edge, group in groupby(changed, key=_is_an_edge):
            line = "".join(self.word(word, tag) for word in group)
            if is_edge or re.fullmatch(r"\s*|[ :]*--[- :]*", line):
                yield line
            else:
                yield self.placeholder(f"<{tag}>") + line + self.placeholder(f"</{tag.split()[0]}>")

    def word(self, word: str, tag: str) -> str:
        maths = as_maths([word])
        if not maths:
            return word
        if not maths.display and (inline := self.inline(maths)):
            return self.placeholder(inline)
        latex = _typeset(maths, self.vocabulary)
        if not latex:
            return self.placeholder(f'<code class="unreadable">{escape(maths.text.strip())}</code>')
        # <del> and <ins> leave no mark on an image, so it is drawn with its own.
        if tag == "del":
            return self.placeholder(formula_html(struck(latex)))
        return self.placeholder(formula_html(underlined(latex) if tag == "ins" else latex) + self.legend(word))

    def inline(self, maths: Piece) -> str | None:
        """Flat maths is set as text, which wraps with its sentence and lets each symbol explain itself."""
        tokens = _tokens(maths)
        if not tokens or any(token.kind in _NEEDS_TYPESETTING for token in tokens):
            return None
        return f'<span class="maths">{self.flat(tokens)}</span>'

    def flat(self, tokens: Sequence[Token]) -> str:
        parts: list[str] = []
        for token, following in zip(tokens, [*tokens[1:], None], strict=False):
            subscript = following.text if following and following.kind == "SUB" else ""
            typed = SIGN_OF_FENCE.get(token.text, token.text)
            text = escape(typed.replace("-", "−").lstrip("\\")) if typed not in "{}" else ""
            if token.kind == "NAME":
                parts.append(symbol_html(token.text, subscript.replace(" ", ""), self.explain(token.text)))
            elif token.kind == "RANGE":
                parts.append(f"<sub>{self.flat(token.below)}</sub>")
                parts.append(f"<sup>{self.flat(token.above)}</sup>" if token.above else "")
            elif token.kind in _SPACED:
                parts.append(f" {text} " if parts else text)
            elif token.kind not in ("SUB", "FENCED"):
                if token.kind == "SUP":
                    text = f"<sup>{text}</sup>"
                elif token.kind == "COMMA":
                    text += " "
                parts.append(text + (f"<sub>{escape(subscript)}</sub>" if subscript else ""))
        return "".join(parts)

    def legend(self, word: str) -> str:
        """A typeset formula is one image, so its symbols explain themselves in a row beneath it."""
        maths = as_maths([word])
        names = dict.fromkeys(token.text for token in _tokens(maths) if token.kind == "NAME") if maths else {}
        symbols = [symbol_html(name, meaning=meaning) for name in names if (meaning := self.explain(name))]
        return f'<span class="symbols">{" ".join(symbols)}</span>' if symbols else ""


def _is_an_edge(word: str) -> bool:
    return word.startswith("\n") or word == "|" or _TABLE.fullmatch(word) is not None


def _on_one_line(cell: str) -> str:
    return re.sub(r"\n+", "<br>", cell.replace("|", r"\|"))


def _as_shown(table: re.Match[str]) -> str:
    """A cell is one line of Markdown, so `<br>` parts its paragraphs. A wide table scrolls."""
    return f'<div class="table-wrap">{table[0].replace("&lt;br&gt;", "<br>")}</div>'


def _has_even_rows(markdown: str) -> bool:
    """Markdown drops the cells that a row has beyond its heading's, and no word of the drafting may be hidden."""
    for block in re.split(r"\n\s*\n", markdown):
        widths = {line.replace(r"\|", "").strip().strip("|").count("|") for line in block.split("\n") if "|" in line}
        if len(widths) > 1:
            return False
    return True


def _overlaps(word: str, position: int, spans: Sequence[tuple[int, int]]) -> bool:
    return any(start < position + len(word) and position < end for start, end in spans)


def _formula_in(changed: Sequence[str], vocabulary: Vocabulary) -> tuple[int, str] | None:
    """The place and the LaTeX of the first displayed formula among these words, if it can be typeset."""
    for index, word in enumerate(changed):
        if (maths := as_maths([word])) and maths.display:
            return (index, latex) if (latex := _typeset(maths, vocabulary)) else None
    return None


def _typeset(maths: Piece, vocabulary: Vocabulary) -> str | None:
    try:
        node = parse(maths.text, vocabulary)
    except FormulaError:
        return None
    return to_latex(as_equation(node) or node)


def _tokens(maths: Piece) -> list[Token]:
    try:
        return tokenize(maths.text)
    except FormulaError:
        return []
