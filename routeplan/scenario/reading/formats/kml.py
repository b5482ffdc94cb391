"""Cutting KML down to its placemarks, so that nothing in it points anywhere else."""

import re
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from routeplan.errors import InputError
from routeplan.scenario.reading.dataset import check_count, choose_layer

_CONTAINERS = ("Document", "Folder")
_SHAPES = {"Point", "LineString", "LinearRing", "Polygon", "MultiGeometry"}
_SHAPE_PARTS = {*_SHAPES, "outerBoundaryIs", "innerBoundaryIs", "coordinates"}


def plain_kml(text: str, label: str, folder: str | None) -> bytes:
    """One layer with every placemark's name, data and shape, or with those of one folder."""
    if "<!ENTITY" in text:
        raise InputError(f"{label} defines XML entities, which KML has no use for. Save it again.")
    try:
        root = ElementTree.fromstring(text.lstrip())
    except (ElementTree.ParseError, ValueError) as error:
        raise InputError(f"{label} is not valid KML: {error}. Save it again.") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag not in ("kml", *_CONTAINERS):
        raise InputError(f"{label} is XML, but not KML. Save it as GeoPackage, GeoJSON or KML.")
    if folder:
        folders = [(f.findtext("name", "").strip(), f) for f in root.iter() if f.tag in _CONTAINERS]
        name = choose_layer(label, list(dict(folders)), folder)
        root = Element("kml")
        root.extend(element for other, element in folders if other == name)
    if root.find(".//NetworkLink") is not None:
        raise InputError(
            f"{label} links to data that lie elsewhere, and links are not followed. "
            "Save the places themselves as a KML file."
        )
    placemarks = list(dict.fromkeys(root.iter("Placemark")))
    check_count(label, len(placemarks))
    if not placemarks:
        raise InputError(f"{label} holds no features.")
    plain = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    plain.text = " " * 20_000  # GDAL chooses a driver by how a file starts: no user's text is there
    try:
        SubElement(plain, "Document").extend([_plain_placemark(mark) for mark in placemarks])
        return bytes(ElementTree.tostring(plain, encoding="utf-8"))
    except RecursionError:
        raise InputError(f"{label} is nested too deeply to be KML. Save it again.") from None


def _plain_placemark(placemark: Element) -> Element:
    plain = Element("Placemark")
    SubElement(plain, "name").text = placemark.findtext("name")
    data = SubElement(plain, "ExtendedData")
    for item in (*placemark.iter("Data"), *placemark.iter("SimpleData")):
        value = SubElement(SubElement(data, "Data", name=item.get("name", "")), "value")
        value.text = item.findtext("value", item.text)
    plain.extend([_plain_shape(child) for child in placemark if child.tag in _SHAPES])
    return plain


def _plain_shape(shape: Element) -> Element:
    plain = Element(shape.tag)
    plain.text = re.sub(r" ?, ?", ",", " ".join((shape.text or "").split()))
    plain.extend([_plain_shape(part) for part in shape if part.tag in _SHAPE_PARTS])
    return plain
