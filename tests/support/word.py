"""Builds Word files from WordprocessingML, with revisions placed as Word places them."""

import io
import zipfile
from xml.sax.saxutils import escape

NAMES = (
    'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" '
    'xmlns:m="http://schemas.openxmlformats.org/officeDocument/2006/math" '
    'xmlns:o="urn:schemas-microsoft-com:office:office"'
)
STAMP = 'w:id="1" w:author="Proposer" w:date="2026-01-05T00:00:00Z"'
OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml"


def level(depth, start, style, pattern, more=""):
    return (
        f'<w:lvl w:ilvl="{depth}"><w:start w:val="{start}"/><w:numFmt w:val="{style}"/>{more}'
        f'<w:lvlText w:val="{pattern}"/></w:lvl>'
    )


def code_list(chapter=6, section=4, subsection=3, paragraph=1, more=""):
    """List 1 numbers as the Code does: F, F.4, F.4.3, F.4.3.1, (a), (i)."""
    levels = [
        level(0, chapter, "upperLetter", "%1."),
        level(1, section, "decimal", "%1.%2"),
        level(2, subsection, "decimal", "%1.%2.%3"),
        level(3, paragraph, "decimal", "%1.%2.%3.%4", '<w:pStyle w:val="Level4"/>'),
        level(4, 1, "lowerLetter", "(%5)"),
        level(5, 1, "lowerRoman", "(%6)"),
    ]
    return (
        f'<w:abstractNum w:abstractNumId="0">{"".join(levels)}</w:abstractNum>'
        f'<w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num>{more}'
    )


def docx(*blocks, numbering=None, styles="", footnotes="", png=None, beside=None):
    """`beside` has the XML of further parts, such as a header, by the kind of each."""
    parts = {
        "document": f"<w:body>{''.join(blocks)}</w:body>",
        "numbering": numbering or code_list(),
        "styles": styles,
        "footnotes": footnotes,
        **(beside or {}),
    }
    types = "".join(
        f'<Override PartName="/word/{name}.xml" ContentType="{TYPE}.{name}{".main" * (name == "document")}+xml"/>'
        for name in parts
    )
    related = {name: f"{name}.xml" for name in ("numbering", "styles", *(beside or ()))}
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        files = {f"word/{name}.xml": f"<w:{name} {NAMES}>{xml}</w:{name}>" for name, xml in parts.items()}
        files["_rels/.rels"] = _references({"officeDocument": "word/document.xml"})
        files["word/_rels/document.xml.rels"] = _references(related | ({"image": "media/image1.png"} if png else {}))
        files["[Content_Types].xml"] = (
            '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types"><Default Extension="rels" '
            f'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>{types}</Types>'
        )
        if png:
            files["word/media/image1.png"] = png
        for path, content in files.items():
            # With no date of its own, the same document always has the same hash.
            archive.writestr(zipfile.ZipInfo(path), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def _references(targets):
    each = (f'<Relationship Id="{kind}" Type="{OFFICE}/{kind}" Target="{path}"/>' for kind, path in targets.items())
    return f'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{"".join(each)}</Relationships>'


def run(text, properties=""):
    return f'<w:r><w:rPr>{properties}</w:rPr><w:t xml:space="preserve">{escape(text)}</w:t></w:r>'


def struck(text):
    return run(text, "<w:strike/>")


def underlined(text):
    return run(text, '<w:u w:val="single"/>')


def lowered(text):
    return run(text, '<w:vertAlign w:val="subscript"/>')


def _xml(parts, plain=run):
    return "".join(part if part.startswith("<") else plain(part) for part in parts)


def inserted(*parts):
    return f"<w:ins {STAMP}>{_xml(parts)}</w:ins>"


def deleted(*parts):
    return f"<w:del {STAMP}>{_xml(parts).replace('<w:t ', '<w:delText ').replace('</w:t>', '</w:delText>')}</w:del>"


def p(*parts, depth=None, number=1, mark="", properties=""):
    """`mark` is `ins` or `del`, for a paragraph mark that is tracked."""
    listed = "" if depth is None else f'<w:numPr><w:ilvl w:val="{depth}"/><w:numId w:val="{number}"/></w:numPr>'
    tracked = f"<w:rPr><w:{mark} {STAMP}/></w:rPr>" if mark else ""
    return f"<w:p><w:pPr>{listed}{tracked}{properties}</w:pPr>{_xml(parts)}</w:p>"


def field(instruction, shown):
    marks = [f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>' for kind in ("begin", "separate", "end")]
    return f"{marks[0]}<w:r><w:instrText>{instruction}</w:instrText></w:r>{marks[1]}{run(shown)}{marks[2]}"


def picture():
    """The one given to `docx` as `png`."""
    names = f'xmlns:v="urn:schemas-microsoft-com:vml" xmlns:r="{OFFICE}"'
    return f'<w:r><w:pict><v:imagedata {names} r:id="image"/></w:pict></w:r>'


def bookmark(name):
    return f'<w:bookmarkStart w:id="9" w:name="{name}"/><w:bookmarkEnd w:id="9"/>'


def cell(*blocks, properties=""):
    return f"<w:tc><w:tcPr>{properties}</w:tcPr>{_xml(blocks, p) or '<w:p/>'}</w:tc>"


def row(*cells, mark=""):
    tracked = f"<w:trPr><w:{mark} {STAMP}/></w:trPr>" if mark else ""
    return f"<w:tr>{tracked}{''.join(each if each.startswith('<w:tc>') else cell(each) for each in cells)}</w:tr>"


def table(*rows):
    edges = ("top", "left", "bottom", "right", "insideH", "insideV")
    borders = "".join(f'<w:{edge} w:val="single" w:sz="4"/>' for edge in edges)
    properties = f'<w:tblPr><w:tblW w:w="5000" w:type="pct"/><w:tblBorders>{borders}</w:tblBorders></w:tblPr>'
    return f"<w:tbl>{properties}{''.join(rows)}</w:tbl>"


def m(text, change=""):
    """A run of an equation. Word nests `ins` or `del` inside it."""
    inside = f"<w:rPr/><m:t>{escape(text)}</m:t>"
    return f"<m:r><w:{change} {STAMP}>{inside}</w:{change}></m:r>" if change else f"<m:r>{inside}</m:r>"


def box(name, properties="", change="", **arguments):
    tracked = f"<m:ctrlPr><w:{change} {STAMP}><w:rPr/></w:{change}></m:ctrlPr>" if change else ""
    inside = (
        f"<m:{key}>{_xml([each], m)}</m:{key}>"
        for key, given in arguments.items()
        for each in (given if isinstance(given, list) else [given])
    )
    return f"<m:{name}><m:{name}Pr>{properties}{tracked}</m:{name}Pr>{''.join(inside)}</m:{name}>"


def symbol(name, subscript):
    return box("sSub", e=name, sub=subscript)


def inline(*parts):
    return f"<m:oMath>{_xml(parts, m)}</m:oMath>"


def equation(*parts):
    return p(f"<m:oMathPara>{inline(*parts)}</m:oMathPara>")


def form(*drafting, reference="Mod_90_26", title="Example levy", version="V31", sections="F.30.2.5", **options):
    """A whole proposal form, with these blocks in its drafting cell."""

    def wide(*blocks):
        return table(row(cell(*blocks)))

    return docx(
        wide("MODIFICATION PROPOSAL FORM"),
        table(
            row(cell("Proposer", "(Company)"), "Date of receipt", "Type of Proposal", "Modification Proposal ID"),
            row("SEMO", "5th January 2026", "Urgent", reference),
        ),
        wide("Modification Proposal Title"),
        wide(title),
        table(
            row("Documents affected", "Section(s) Affected", "Version number of T&SC or AP used in Drafting"),
            row("T&SC Part B", sections, version),
        ),
        wide("Explanation of Proposed Change", "(mandatory by originator)"),
        wide("The levy is halved."),
        wide("Legal Drafting Change", "(Clearly show proposed code change using tracked changes)"),
        wide(*drafting, "<w:p/>"),
        wide("Modification Proposal Justification"),
        wide("It was too high."),
        wide("Code Objectives Furthered"),
        wide("(d) to promote competition in the market;"),
        **options,
    )


def levy_form(old="4", new="8", **options):
    """F.30.2.5, whose divisor is changed inside its equation."""
    divisor = m(old, "del") + m(new, "ins")
    return form(
        p("The levy for each unit, u, in each period, γ, is:", depth=3),
        equation(symbol("CLEVY", "uγ"), "=", box("f", num=symbol("QM", "uγ"), den=divisor)),
        numbering=code_list(6, 30, 2, 5),
        **options,
    )
