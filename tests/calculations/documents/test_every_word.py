"""Every word of a loaded document lands in a named place, or is listed as left out."""

import io
import random
import re
import zipfile
from itertools import count
from xml.etree import ElementTree

import pytest

from calculations.documents.chapter import read_chapter
from tests.support.code import CHAPTER, grid, heading
from tests.support.word import box, deleted, docx, equation, field, inline, inserted, p, run, symbol

DRAWING = 'xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main"'
BESIDE_THE_TEXT = {
    "header": '{p}<w:p><w:r><w:pict><v:textpath xmlns:v="urn:vml" string="{}"/></w:pict></w:r></w:p>',
    "footer": "{p}",
    "comments": '<w:comment w:id="1">{p}</w:comment>',
    "endnotes": '<w:endnote w:id="1">{p}</w:endnote>',
    "diagramData": f"<a:p {DRAWING}><a:r><a:t>{{}}</a:t></a:r></a:p>",
}
SECRET_STYLE = '<w:style w:styleId="Secret"><w:rPr><w:vanish/></w:rPr></w:style>'
NAMES_OF_PLACES = {"APPENDIX", "AGREED", "PROCEDURE", "GLOSSARY", "LIST", "OF", "VARIABLES"}
NAMES_OF_PLACES |= {"Element", "Long", "Name", "Description", "Units"}
"""These become a number, a list of the Glossary or a field of a term, and so are not kept as words."""
WORD = re.compile(r"\(\d\d\)|[A-Za-z][A-Za-z0-9]+")


def text_box(*blocks):
    return f"<w:r><w:pict><w:txbxContent>{''.join(blocks)}</w:txbxContent></w:pict></w:r>"


def drawing(description, words):
    return f'<w:r><w:drawing {DRAWING}><a:docPr descr="{description}"/><a:p><a:t>{words}</a:t></a:p></w:drawing></w:r>'


def words_in_the_file(data):
    """From every part of the archive, by another XML parser, and with no idea of what each part is."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    words = set()
    for name in archive.namelist():
        for element in ElementTree.fromstring(archive.read(name)).iter():
            is_instruction = element.tag.endswith("instrText")
            texts = ["" if is_instruction else element.text or "", element.get("descr", ""), element.get("string", "")]
            words.update(WORD.findall(" ".join(texts)))
    return words


def words_accounted_for(code):
    texts = [heading.heading for heading in code.headings] + [passage.text for passage in code.left_out]
    texts += [f"{paragraph.heading} {paragraph.text}" for paragraph in code.paragraphs]
    texts += [f"{term.name} {term.element} {term.text} {term.unit}" for term in code.terms]
    return set(WORD.findall(" ".join(texts)))


class RandomCode:
    """Every word is unlike any other. `owed` has the paragraph of each word that plainly belongs to one."""

    def __init__(self, seed):
        self.random, self.counter = random.Random(seed), count()
        self.blocks, self.owed, self.styled = [], {}, seed % 3 > 0
        self.notes, self.beside = [], {}
        self.oddments()
        documents = [self.chapter, self.chapter, self.appendix, self.appendix, self.procedure, self.glossary]
        for place, document in enumerate(self.random.sample(documents, 4), 1):
            document(place)
        self.note(self.words())
        for kind in self.random.sample(list(BESIDE_THE_TEXT), 3):
            self.beside[kind] = BESIDE_THE_TEXT[kind].format(
                self.words(), p=p(self.words(), "<w:r><w:tab/></w:r>", self.words())
            )

    def as_word(self):
        return docx(*self.blocks, footnotes="".join(self.notes), styles=SECRET_STYLE, beside=self.beside)

    def note(self, *paragraphs):
        """Returns the run that refers to it."""
        self.notes.append(f'<w:footnote w:id="{len(self.notes)}">{"".join(map(p, paragraphs))}</w:footnote>')
        return f'<w:r><w:footnoteReference w:id="{len(self.notes) - 1}"/></w:r>'

    def within_a_sentence(self, place):
        makers = [
            lambda: run(self.words(), "<w:vanish/>"),
            lambda: deleted(self.words()),
            lambda: inserted(deleted(self.words())),
            lambda: self.note(self.words(place), self.words(place)),
            lambda: text_box(p(self.words(place)), grid((self.words(place), self.words(place)))),
            lambda: field("DOCPROPERTY Title", self.words(place)),
            lambda: f"<w:sdt><w:sdtContent><w:hyperlink>{run(self.words(place))}</w:hyperlink></w:sdtContent></w:sdt>",
            lambda: drawing(self.words(), self.words()),
            lambda: inline("QA+", box("phant", '<m:show m:val="0"/>', e=self.words()), "2"),
        ]
        return self.random.choice(makers)()

    def formula(self):
        number = f"({self.random.randint(40, 99)})"
        maths = (symbol("CX", "u"), "=2")
        return self.random.choice(
            [p(inline(*maths), f" {number}"), grid((p(inline(*maths)), number)) + p(), equation(*maths, f"#{number}")]
        )

    def words(self, place=None):
        words = [f"Zq{next(self.counter)}x" for _ in range(self.random.randint(1, 3))]
        self.owed |= dict.fromkeys(words, place)
        return " ".join(words)

    def head(self, label):
        line = f"{label} {self.words()}".strip()
        self.blocks.append(heading(line) if self.styled else p(line))

    def table(self, place=None):
        width, filled = self.random.randint(2, 4), self.random.choice([0.5, 1])
        header = [self.words(place) for _ in range(width)]
        rows = [[self.words(place) if self.random.random() < filled else "" for _ in header] for _ in range(3)]
        if self.random.random() < 0.3:
            inner = grid(*([self.words(place), self.words(place)] for _ in range(2)))
            rows[1][1] = p(rows[1][1]) + inner + p(self.words(place))
        self.blocks += [grid(header, *rows), p()]
        if self.random.random() < 0.3:
            self.blocks.append(p(f"Table 1: {self.words(place)}.", properties='<w:pStyle w:val="Caption"/>'))

    def paragraphs(self, printed, number):
        for place in range(1, self.random.randint(2, 4)):
            own = number.format(place)
            opening, middle = f"{printed.format(place)} {self.words(own)} ", self.within_a_sentence(own)
            self.blocks.append(p(opening, middle, f" and {self.words(own)}."))
            if self.random.random() < 0.3:
                self.blocks.append(self.formula())
            if self.random.random() < 0.3:
                self.table(own)
            if self.random.random() < 0.3:
                self.blocks.append(p(f"(a) {self.words(own)}."))
            self.oddments()

    def oddments(self):
        for _ in range(self.random.choice([0, 0, 1, 3])):
            match self.random.randrange(5):
                case 0:
                    self.head("")
                case 1:
                    self.blocks.append(p(f"{self.words()}."))
                case 2:
                    self.blocks.append(p(deleted(self.words())))
                case 3:
                    self.table()
                case 4:
                    self.blocks.append(p(self.words(), properties='<w:pStyle w:val="Secret"/>'))

    def chapter(self, place):
        letter = " BCDE"[place]
        self.head(f"{letter}.")
        self.oddments()
        self.head(f"{letter}.1")
        self.paragraphs(f"{letter}.1.{{}}", f"{letter}.1.{{}}")

    def appendix(self, place):
        self.head(f"APPENDIX {' BCDE'[place]}:")
        self.oddments()
        self.paragraphs("{}.", f"Appendix {' BCDE'[place]} paragraph {{}}")

    def procedure(self, place):
        self.head(f"AGREED PROCEDURE {place}:")
        for section in (1, 2):
            self.head(f"{section}.")
            self.paragraphs(f"{section}.{{}}", f"AP{place} {section}.{{}}")

    def meaning(self):
        wording = self.random.choice(["means {}.", "{}", ""])
        return wording and wording.format(self.words())

    def glossary(self, place):
        self.blocks += [heading("GLOSSARY") if self.styled else p("GLOSSARY")]
        self.oddments()
        rows = [(self.words(), self.meaning()) for _ in range(5)]
        self.blocks += [grid(*rows), p("LIST OF VARIABLES")]
        header = ("Element", "Long Name", "Description", "Units", self.words())
        self.blocks.append(grid(header, *([f"Q{n}", *(self.words() for _ in range(4))] for n in range(3))))
        self.oddments()


@pytest.mark.parametrize("seed", range(30))
def test_every_word_lands_in_a_named_place_or_is_listed_as_left_out(seed):
    made = RandomCode(seed)
    data = made.as_word()
    code = read_chapter("code.docx", data)

    assert words_in_the_file(data) - words_accounted_for(code) <= NAMES_OF_PLACES
    homes = {word: paragraph.number for paragraph in code.paragraphs for word in WORD.findall(paragraph.text)}
    owed = {word: number for word, number in made.owed.items() if number}
    assert {word: homes.get(word) for word in owed} == owed


def left_out(code):
    return [(passage.text, passage.reason) for passage in code.left_out]


def test_each_passage_that_is_left_out_says_why_and_is_in_no_paragraph():
    hidden = run("Ask ", "<w:vanish/>") + run("Legal.", "<w:vanish/>")
    blocks = [*CHAPTER[:2], p("Y.1.1 It is: ", hidden), p(inline("CX=2"), " (4)"), p("Y.1.2")]
    beside = {"header": p("Version 31"), "comments": f"<w:comment>{p('Is this right?')}</w:comment>"}
    code = read_chapter("code.docx", docx(*blocks, beside=beside))

    assert [paragraph.text for paragraph in code.paragraphs] == ["It is:\n\n$$CX = 2$$"]
    assert left_out(code) == [
        ("(4)", "It is the number of a formula in Y.1.1."),
        ("Y.1.2", "It is a number with no text."),
        ("Ask Legal.", "It is hidden text."),
        ("Version 31", "It is a page header or footer."),
        ("Is this right?", "It is a comment."),
    ]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("code.md", "Y.1.1 Pay {~~Old~>now~~}.{>>Remark<<}\n\n![Sketch](plan.png)"),
        (
            "code.html",
            '<nav>Menu</nav><p>Y.1.1 Pay <del>Old</del> now.<i style="display: none">Remark</i><img alt="Sketch"></p>'
            "<table><caption>Rates.</caption><tr><td>Low<td>High<tr><td>1<td>2</table>",
        ),
    ],
)
def test_markdown_and_html_list_theirs_too(name, text):
    words = set(re.findall(r"[A-Z][a-z]+", text))
    assert words <= words_accounted_for(read_chapter(name, text.encode()))
