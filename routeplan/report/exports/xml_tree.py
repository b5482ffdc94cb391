"""Building the XML of GPX and KML files."""

from pathlib import Path
from xml.etree.ElementTree import Element, ElementTree, SubElement, indent

from routeplan.report.text import printable


def child(parent: Element, tag: str, /, **texts: str) -> Element:
    """A new element, with an element of text for each keyword that is not empty."""
    element = SubElement(parent, tag)
    for name, text in texts.items():
        if text:
            SubElement(element, name).text = printable(text)
    return element


def write_xml(root: Element, path: Path) -> None:
    indent(root, space=" ")
    ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)
