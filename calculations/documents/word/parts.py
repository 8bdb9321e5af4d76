"""The parts of a .docx beside its body: styles, settings, and what stands at the top and foot of each page."""

from lxml import etree

from calculations.documents.word.xml import Element, W, add, set_text

TEXT_WIDTH = 9026
"""In twentieths of a point: A4, less its margins."""
SHADE = "E8ECEF"
WORD_STYLE = "WordInFormula"
"""The character style that tells a word in a subscript, as in QA_peak, from a row of subscript letters."""
_HEADING_SIZES = (26, 23, 21, 20)
HEADING_LEVELS = len(_HEADING_SIZES)

_OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml"
_WORD = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
_NOT_AN_OLD_FILE = (
    '<w:compat><w:compatSetting w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" '
    'w:val="15"/></w:compat>'
)
_BORDERS = "".join(
    f'<w:{edge} w:val="single" w:sz="4" w:color="808080"/>'
    for edge in ("top", "left", "bottom", "right", "insideH", "insideV")
)


def _references(**targets: str) -> str:
    references = (
        f'<Relationship Id="{kind}" Type="{_OFFICE}/{kind}" Target="{path}"/>' for kind, path in targets.items()
    )
    return f'<Relationships xmlns="{_PACKAGE}/relationships">{"".join(references)}</Relationships>'


def _style(name: str, paragraph: str, run: str = "") -> str:
    return (
        f'<w:style w:type="paragraph" w:styleId="{name.replace(" ", "")}"><w:name w:val="{name}"/>'
        f"<w:pPr>{paragraph}</w:pPr><w:rPr>{run}</w:rPr></w:style>"
    )


def _heading(level: int, size: int) -> str:
    paragraph = f'<w:keepNext/><w:spacing w:before="280" w:after="80"/><w:outlineLvl w:val="{level - 1}"/>'
    return _style(f"Heading {level}", paragraph, f'<w:b/><w:sz w:val="{size}"/>')


_STYLES = (
    '<w:docDefaults><w:rPrDefault><w:rPr><w:rFonts w:ascii="Arial" w:hAnsi="Arial"/><w:sz w:val="20"/>'
    '<w:lang w:val="en-IE"/></w:rPr></w:rPrDefault>'
    '<w:pPrDefault><w:pPr><w:spacing w:before="60" w:after="60"/></w:pPr></w:pPrDefault></w:docDefaults>',
    _style("Normal", ""),
    _style("Title", '<w:spacing w:after="240"/>', '<w:b/><w:sz w:val="32"/>'),
    *(_heading(level, size) for level, size in enumerate(_HEADING_SIZES, 1)),
    _style("Table Heading", "<w:keepNext/>", "<w:b/>"),
    _style("Subtitle", '<w:spacing w:after="160"/>', '<w:sz w:val="26"/>'),
    _style("Label", '<w:keepNext/><w:spacing w:before="280" w:after="80"/>', '<w:b/><w:sz w:val="23"/>'),
    _style("Lead", f'<w:shd w:val="clear" w:fill="{SHADE}"/><w:spacing w:before="200" w:after="200"/>', "<w:b/>"),
    _style("To Do", '<w:ind w:left="360" w:hanging="360"/>', '<w:color w:val="B3261E"/>'),
    _style("Gap", '<w:spacing w:before="0" w:after="0"/>', '<w:sz w:val="12"/>'),
    _style("Header", '<w:jc w:val="center"/>', '<w:b/><w:color w:val="B3261E"/>'),
    _style("Footer", f'<w:tabs><w:tab w:val="right" w:pos="{TEXT_WIDTH}"/></w:tabs>', '<w:sz w:val="16"/>'),
    f'<w:style w:type="character" w:styleId="{WORD_STYLE}"><w:name w:val="Word In Formula"/></w:style>',
    _style("Numbered", '<w:spacing w:before="240"/><w:ind w:left="1700" w:hanging="1700"/>'),
    _style("Continued", '<w:ind w:left="1700"/>'),
    _style("Formula", ""),
    _style("Item", '<w:ind w:left="2200" w:hanging="500"/>'),
    _style("Subitem", '<w:ind w:left="2700" w:hanging="500"/>'),
    '<w:style w:type="table" w:styleId="Grid"><w:name w:val="Grid"/>'
    f'<w:tblPr><w:tblBorders>{_BORDERS}</w:tblBorders><w:tblCellMar><w:left w:w="100" w:type="dxa"/>'
    '<w:right w:w="100" w:type="dxa"/></w:tblCellMar></w:tblPr></w:style>',
)

SECTION = (
    f'<w:sectPr {_WORD} xmlns:r="{_OFFICE}">'
    '<w:headerReference w:type="default" r:id="header"/><w:footerReference w:type="default" r:id="footer"/>'
    '<w:pgSz w:w="11906" w:h="16838"/><w:pgMar w:top="1440" w:right="1440" w:bottom="1440" w:left="1440" '
    'w:header="708" w:footer="708" w:gutter="0"/></w:sectPr>'
)

PARTS: dict[str, str | bytes] = {
    "[Content_Types].xml": (
        f'<Types xmlns="{_PACKAGE}/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Override PartName="/word/document.xml" ContentType="{_TYPE}.document.main+xml"/>'
        f'<Override PartName="/word/styles.xml" ContentType="{_TYPE}.styles+xml"/>'
        f'<Override PartName="/word/header.xml" ContentType="{_TYPE}.header+xml"/>'
        f'<Override PartName="/word/footer.xml" ContentType="{_TYPE}.footer+xml"/>'
        f'<Override PartName="/word/settings.xml" ContentType="{_TYPE}.settings+xml"/></Types>'
    ),
    "_rels/.rels": _references(officeDocument="word/document.xml"),
    "word/_rels/document.xml.rels": _references(
        styles="styles.xml", settings="settings.xml", header="header.xml", footer="footer.xml"
    ),
    "word/styles.xml": f"<w:styles {_WORD}>{''.join(_STYLES)}</w:styles>",
    "word/settings.xml": f"<w:settings {_WORD}><w:trackRevisions/>{_NOT_AN_OLD_FILE}</w:settings>",
}


def margins(header: str, footer: str) -> dict[str, str | bytes]:
    top, foot = _margin("hdr", "Header", header), _margin("ftr", "Footer", footer)
    run = add(foot[0], f"{W}r")
    add(run, f"{W}tab")
    set_text(add(run, f"{W}t"), "Page ")
    page_number = etree.SubElement(foot[0], f"{W}fldSimple", {f"{W}instr": "PAGE"})
    set_text(add(add(page_number, f"{W}r"), f"{W}t"), "1")
    return {
        "word/header.xml": etree.tostring(top, encoding="UTF-8"),
        "word/footer.xml": etree.tostring(foot, encoding="UTF-8"),
    }


def _margin(tag: str, style: str, text: str) -> Element:
    root = etree.Element(f"{W}{tag}", nsmap={"w": W[1:-1]})
    paragraph = add(root, f"{W}p")
    add(add(paragraph, f"{W}pPr"), f"{W}pStyle", style)
    set_text(add(add(paragraph, f"{W}r"), f"{W}t"), text)
    return root
