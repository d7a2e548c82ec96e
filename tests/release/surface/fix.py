"""The FIX dictionary, as `flexengine fix-dictionary` writes it."""

from xml.etree.ElementTree import fromstring

from flexengine.fix.codec.dictionary import dictionary_xml
from tests.release.surface.facts import BOTH, GIVEN, Member
from tests.release.surface.spelling import either


def fix_surface():
    root = fromstring(dictionary_xml())
    surface = {"fields": [_field(node) for node in root.find("fields")]}
    for part in ("header", "trailer"):
        surface |= _layouts(part, root.find(part))
    for node in root.find("messages"):
        surface |= _layouts(f"message {node.get('msgtype')} {node.get('name')}", node)
    return surface


def _field(node):
    """Any one field may be left out, as far as this list goes: the messages say which may not."""
    values = either(each.get("enum") for each in node)
    name = f"{node.get('number'):>04} {node.get('name')} {node.get('type')}"
    return Member(name, GIVEN, values, "absent") if values else Member(name)


def _layouts(heading, parent):
    surface = {heading: []}
    for node in parent:
        name = node.get("name")
        default = None if node.get("required") == "Y" else "absent"
        surface[heading].append(Member(name, BOTH, node.tag, default))
        if node.tag == "group":
            surface |= _layouts(f"{heading}.{name}", node)
            surface[f"{heading}.{name}"].append(Member(f"starts with {node[0].get('name')}"))
    return surface
