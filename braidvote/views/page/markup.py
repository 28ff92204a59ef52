"""HTML as a tree, so that text is escaped wherever it goes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from xml.etree.ElementTree import Element, tostring

Content = Element | str


def tag(name: str, *children: Content, **attributes: str) -> Element:
    """An element. In an attribute's name `_` stands for `-`, and a last one is dropped, as in `class_`."""
    element = Element(name, {key.rstrip("_").replace("_", "-"): value for key, value in attributes.items()})
    for child in children:
        if isinstance(child, Element):
            element.append(child)
        elif len(element):
            element[-1].tail = (element[-1].tail or "") + child
        else:
            element.text = (element.text or "") + child
    return element


def table(headings: Sequence[str], rows: Iterable[Sequence[Content]], kind: str) -> Element:
    """A table whose rows begin with their headings. A cell carries its column's, for narrow screens to show."""
    head = tag("tr", *(tag("th", heading, scope="col") for heading in headings))
    body = (
        tag("tr", tag("th", first, scope="row"), *(tag("td", c, data_heading=h) for c, h in zip(rest, headings[1:])))
        for first, *rest in rows
    )
    return tag("table", tag("thead", head), tag("tbody", *body), class_=kind)


def html(*elements: Element) -> str:
    return "\n".join(tostring(element, encoding="unicode", method="html") for element in elements)
