"""Time and memory to load a chapter of the Code from Word into a baseline, at two sizes.

The chapter is made up. Each page has four automatically numbered paragraphs and about 400 words: two with a Word
equation, a where-list and a cross-reference field, one that calculates in words, and one of plain prose. No two
formulas are the same, so no cache helps. Each size is read, kept and saved by a new process in a new home.

    python -m benchmarks.chapter [--pages 500] [--repeats 3]
"""

import os
import sys
from argparse import ArgumentParser
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from shutil import copytree
from tempfile import TemporaryDirectory

from benchmarks.market_year.measuring import measure
from tests.support.word import bookmark, box, code_list, docx, equation, field, lowered, m, p, symbol

_PROSE = (
    "Each Participant shall submit to the Market Operator, no later than the fifth Working Day after the end of the "
    "Billing Period, whatever data the Market Operator reasonably requires for the purposes of this section, and the "
    "Market Operator shall publish those data in accordance with the timescales in the Agreed Procedures. "
)


def formula_paragraph(name: str, reference: str) -> Iterator[str]:
    inputs = [f"{letter}{name}" for letter in "QPF"]
    quantity, price, factor = (symbol(each, "uoγ") for each in inputs)
    total = box("nary", '<m:chr m:val="∑"/>', sub="o", sup="", e=box("f", num=quantity + m("×") + price, den=factor))
    opening = f"The Market Operator shall calculate the charge (C{name}"
    yield p(
        bookmark(name), opening, lowered("uγ"), ") for each Generator Unit, u, in each period, γ, as follows:", depth=3
    )
    yield equation(
        symbol(f"C{name}", "uγ"), "=Max", box("d", e=total + m("−") + symbol(f"C{name}", "u(γ−1)") + m(",0"))
    )
    yield p("where:")
    for each in inputs:
        meaning = " is the value for Generator Unit, u, for Bid Offer Acceptance, o, in period, γ, under paragraph "
        yield p(each, lowered("uoγ"), meaning, field(rf"REF {reference} \r \h", ""), ";", depth=4)


def chapter(pages: int) -> bytes:
    blocks = []
    for page in range(pages):
        blocks.append(p(f"Charges of the kind numbered {page}", depth=2))
        blocks += [*formula_paragraph(f"A{page}", f"B{page}"), *formula_paragraph(f"B{page}", f"A{page}")]
        blocks.append(p(f"The Market Operator shall calculate the mean of {page + 2} prices. {_PROSE}", depth=3))
        blocks.append(p(f"This applies from week {page}. {_PROSE * 3}", depth=3))
    return docx(*blocks, numbering=code_list(chapter=26, section=1, subsection=1))


def load(file: Path, prepared: Path) -> None:
    """What the site does between the upload and the confirmation."""
    with TemporaryDirectory() as folder:
        os.environ["SEMCOMPLIANCE_HOME"] = str(copytree(prepared, Path(folder, "home")))
        from semcompliance import startup

        startup.configure()
        from semcompliance.codebook.models import Baseline
        from semcompliance.imports import chapters, files

        record, _ = files.receive("chapter", file.name, file.read_bytes(), None)
        chapters.load(record, Baseline.objects.last(), None)
        states = Counter(each.state for each in chapters.chapter_of(record).paragraphs)
        print(", ".join(f"{count:,} {state}" for state, count in states.items()))


def main() -> None:
    parser = ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--pages", type=int, default=500)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    with TemporaryDirectory() as folder:
        home = os.environ["SEMCOMPLIANCE_HOME"] = f"{folder}/home"
        measure({"": [sys.executable, "-c", "from semcompliance import startup as s; s.configure(); s.prepare()"]}, 1)
        script = "import sys, pathlib, benchmarks.chapter as c; c.load(*map(pathlib.Path, sys.argv[1:]))"
        commands = {}
        # One page shows what the process costs before any chapter does.
        for pages in (1, options.pages, options.pages * 2):
            (file := Path(folder, f"{pages}.docx")).write_bytes(chapter(pages))
            commands[f"{pages:,}"] = [sys.executable, "-c", script, file, home]
        print("| Pages | Seconds | Peak memory, MB | Paragraphs |\n|--:|--:|--:|---|")
        for size, each in measure(commands, options.repeats).items():
            print(f"| {size} | {each.seconds:.1f} | {each.megabytes:.0f} | {each.output.strip()} |")


if __name__ == "__main__":
    main()
