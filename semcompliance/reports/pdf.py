"""HTML to a tagged, archival PDF. The renderer can reach no address and no file."""

import re
import threading
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from html import unescape
from typing import Any

from django.template.loader import render_to_string
from django.utils import timezone

from calculations.documents import unfinished
from calculations.documents.spans import legible
from semcompliance.environment import PACKAGE
from semcompliance.reports import pango
from semcompliance.reports.as_printed import with_formulas_as_printed

STYLESHEETS = ("maths.css", "runs.css", "assurance.css", "pdf.css")
FORMULA_SCALE = 0.8

_SECTION = re.compile(r'<h2 id="([\w-]+)">(.*?)</h2>', re.DOTALL)
_IMAGE = re.compile(r'(<img [^>]*?)width="(\d+)" height="(\d+)"')
_PRIVATE_USE = re.compile("[\ue000-\uf8ff]")
"""Pasted from Word's symbol fonts. No font of ours draws them, and PDF/A forbids a character that is not drawn."""
_SENT_OUT = ("code.html", "proposal.html", "paper.html")
_HEADER_END = "</header>"
_CONTENTS = "<ol></ol></nav>"
# Pango's font map is not safe to share between threads, and one report at a time also bounds the memory used.
_rendering = threading.Lock()


@dataclass(frozen=True)
class Issue:
    by: str = ""
    at: datetime = field(default_factory=timezone.now)
    demo: bool = False


@dataclass(frozen=True)
class Document:
    template: str
    kind: str
    title: str
    filename: str
    context: Mapping[str, Any]
    to_do: tuple[str, ...] = ()
    """While there is anything, or any part of its text could not be read, every page says that it is a draft."""

    def html(self, issue: Issue | None = None) -> str:
        named = {"kind": self.kind, "title": self.title, "issue": issue}
        html: str = render_to_string(f"reports/pdf/{self.template}", {**self.context, **named})
        if self.template in _SENT_OUT:
            html = with_formulas_as_printed(html)
        html = html.replace(_HEADER_END, _HEADER_END + self._draft_notice(html), 1)
        entries = "".join(f'<li><a href="#{target}">{words}</a></li>' for target, words in _SECTION.findall(html))
        return _IMAGE.sub(_for_paper, html).replace(_CONTENTS, f"<ol>{entries}</ol></nav>", 1)

    def pdf(self, issue: Issue) -> bytes:
        return render(self.html(issue))

    def _draft_notice(self, html: str) -> str:
        if not (to_do := self.to_do or dict.fromkeys(unfinished.unread_in(unescape(html)))):
            return ""
        context = {"to_do": to_do, "mark": unfinished.DRAFT, "heading": unfinished.HEADING}
        return render_to_string("reports/pdf/draft.html", context)


def _for_paper(image: re.Match[str]) -> str:
    """Formulas are drawn to match a screen's type, which is larger, and CSS cannot scale a box by its own size."""
    width, height = (round(int(size) * FORMULA_SCALE) for size in image.groups()[1:])
    return f'{image[1]}width="{width}" height="{height}"'


def _stand_in(private: re.Match[str]) -> str:
    return "•" if legible(private[0]) == "•" else "\ufffd"


def render(html: str) -> bytes:
    weasyprint = pango.weasyprint()
    fetcher = weasyprint.URLFetcher(allowed_protocols={"data"})
    with _rendering:
        sources = [(PACKAGE / "static" / "css" / name).read_text("utf-8") for name in STYLESHEETS]
        styles = [weasyprint.CSS(string=source, url_fetcher=fetcher) for source in sources]
        document = weasyprint.HTML(string=_PRIVATE_USE.sub(_stand_in, html), url_fetcher=fetcher)
        return bytes(document.write_pdf(stylesheets=styles, pdf_variant="pdf/a-2a", presentational_hints=True))
