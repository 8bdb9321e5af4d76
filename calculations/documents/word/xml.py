"""The names and small habits of WordprocessingML."""

import re

from lxml import etree

Element = etree._Element

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
M = "{http://schemas.openxmlformats.org/officeDocument/2006/math}"
MC = "{http://schemas.openxmlformats.org/markup-compatibility/2006}"
_NOT_IN_XML = re.compile("[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def local(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def value(parent: Element | None, path: str) -> str | None:
    """The `val` of a property, or None where the property is not stated."""
    element = None if parent is None else parent.find(path)
    return None if element is None else element.get(f"{W}val", element.get(f"{M}val", ""))


def whole(text: str | None, default: int) -> int:
    return int(text) if text and text.isascii() and text.isdigit() and len(text) < 10 else default


def is_on(stated: str | None) -> bool:
    return stated is not None and stated not in ("0", "false", "off", "none")


def add(parent: Element, tag: str, stated: str | None = None) -> Element:
    """A new last child, with a `val` if one is stated."""
    return etree.SubElement(parent, tag, {} if stated is None else {tag[: tag.index("}") + 1] + "val": stated})


def set_text(element: Element, text: str) -> None:
    element.set("{http://www.w3.org/XML/1998/namespace}space", "preserve")
    element.text = _NOT_IN_XML.sub(" ", text)
