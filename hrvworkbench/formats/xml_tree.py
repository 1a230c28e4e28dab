"""XML as a tree without namespaces."""

from xml.etree.ElementTree import Element

from hrvworkbench.formats.optional import parsing
from hrvworkbench.formats.source import Source


def has_root(source: Source, *names: str) -> bool:
    head = source.text_head[:8192].lstrip()
    return head.startswith("<") and any(f"<{name}" in head or f":{name} " in head for name in names)


def read_tree(source: Source, kind: str) -> Element:
    from defusedxml.ElementTree import fromstring

    with parsing(source.name, kind):
        root = fromstring(source.content().lstrip())
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root
