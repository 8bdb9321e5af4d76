"""The parts of a .docx that are the same in every file that we write."""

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
    each = (f'<Relationship Id="{kind}" Type="{_OFFICE}/{kind}" Target="{path}"/>' for kind, path in targets.items())
    return f'<Relationships xmlns="{_PACKAGE}/relationships">{"".join(each)}</Relationships>'


def _style(name: str, paragraph: str, run: str = "") -> str:
    return (
        f'<w:style w:type="paragraph" w:styleId="{name.replace(" ", "")}"><w:name w:val="{name}"/>'
        f"<w:pPr>{paragraph}</w:pPr><w:rPr>{run}</w:rPr></w:style>"
    )


_STYLES = (
    '<w:docDefaults><w:rPrDefault><w:rPr><w:rFonts w:ascii="Arial" w:hAnsi="Arial"/><w:sz w:val="20"/>'
    '<w:lang w:val="en-IE"/></w:rPr></w:rPrDefault>'
    '<w:pPrDefault><w:pPr><w:spacing w:before="60" w:after="60"/></w:pPr></w:pPrDefault></w:docDefaults>',
    _style("Normal", ""),
    _style("Title", '<w:spacing w:after="240"/>', '<w:b/><w:sz w:val="32"/>'),
    _style(
        "Heading 1", '<w:keepNext/><w:spacing w:before="240"/><w:outlineLvl w:val="0"/>', '<w:b/><w:sz w:val="24"/>'
    ),
    _style("Numbered", '<w:spacing w:before="240"/><w:ind w:left="1700" w:hanging="1700"/>'),
    _style("Continued", '<w:ind w:left="1700"/>'),
    _style("Formula", ""),
    _style("Item", '<w:ind w:left="2200" w:hanging="500"/>'),
    _style("Subitem", '<w:ind w:left="2700" w:hanging="500"/>'),
    '<w:style w:type="table" w:styleId="Grid"><w:name w:val="Grid"/>'
    f'<w:tblPr><w:tblBorders>{_BORDERS}</w:tblBorders><w:tblCellMar><w:left w:w="100" w:type="dxa"/>'
    '<w:right w:w="100" w:type="dxa"/></w:tblCellMar></w:tblPr></w:style>',
)

PARTS = {
    "[Content_Types].xml": (
        f'<Types xmlns="{_PACKAGE}/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Override PartName="/word/document.xml" ContentType="{_TYPE}.document.main+xml"/>'
        f'<Override PartName="/word/styles.xml" ContentType="{_TYPE}.styles+xml"/>'
        f'<Override PartName="/word/settings.xml" ContentType="{_TYPE}.settings+xml"/></Types>'
    ),
    "_rels/.rels": _references(officeDocument="word/document.xml"),
    "word/_rels/document.xml.rels": _references(styles="styles.xml", settings="settings.xml"),
    "word/styles.xml": f"<w:styles {_WORD}>{''.join(_STYLES)}</w:styles>",
    "word/settings.xml": f"<w:settings {_WORD}><w:trackRevisions/>{_NOT_AN_OLD_FILE}</w:settings>",
}
