"""The venue's messages as a QuickFIX data dictionary, which most FIX engines can load."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from flexengine.fix.codec.fields import FIELDS
from flexengine.fix.codec.layouts import HEADER, MESSAGE_TYPES, TRAILER, Layout

# Framing checks these before a layout is consulted.
_ALWAYS_REQUIRED = ("BeginString", "BodyLength", "CheckSum")


def dictionary_xml() -> str:
    root = Element("fix", type="FIX", major="4", minor="4", servicepack="0")
    _add_members(SubElement(root, "header"), HEADER)
    messages = SubElement(root, "messages")
    for kind in MESSAGE_TYPES.values():
        category = "admin" if kind.is_session_level else "app"
        node = SubElement(messages, "message", name=kind.name, msgtype=kind.code, msgcat=category)
        _add_members(node, kind.layout)
    _add_members(SubElement(root, "trailer"), TRAILER)
    SubElement(root, "components")
    _add_fields(SubElement(root, "fields"))
    indent(root)
    return tostring(root, encoding="unicode") + "\n"


def _add_members(parent: Element, layout: Layout) -> None:
    for member in layout.members.values():
        name = member.field.name
        required = "Y" if member.required or name in _ALWAYS_REQUIRED else "N"
        node = SubElement(parent, "group" if member.entry else "field", name=name)
        node.set("required", required)
        if member.entry:
            _add_members(node, member.entry)


def _add_fields(parent: Element) -> None:
    message_names = {kind.code: kind.name for kind in MESSAGE_TYPES.values()}
    for field in FIELDS.values():
        node = SubElement(parent, "field", number=str(field.tag), name=field.name, type=field.type)
        for code, meaning in (message_names if field.name == "MsgType" else field.values).items():
            # Code generators make identifiers of descriptions.
            description = meaning if meaning[0].isalpha() else f"VALUE_{meaning}"
            SubElement(node, "value", enum=code, description=description)
