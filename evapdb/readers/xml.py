"""Reading XML safely, with names in any case."""

from pathlib import Path
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import XMLParser

from evapdb.errors import EvapdbError
from evapdb.readers import limits
from evapdb.readers.text import open_text


class _Builder(TreeBuilder):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.name, self.depth = name, 0

    def start(self, tag: str, attrs: dict[str, str], /) -> Element:
        self.depth += 1
        if self.depth > limits.MAX_XML_DEPTH:
            raise EvapdbError(
                f"{self.name} nests elements more than {limits.MAX_XML_DEPTH} deep, so it is not a file from MOVES."
            )
        return super().start(
            tag.lower().rpartition("}")[2], {name.lower(): value.strip() for name, value in attrs.items()}
        )

    def end(self, tag: str, /) -> Element:
        self.depth -= 1
        return super().end(tag.lower().rpartition("}")[2])


def read_xml(path: Path, name: str) -> Element:
    """The root element, with every element and attribute name in lower case."""
    with open_text(path, name) as file:
        limits.check_size(path, limits.MAX_XML_BYTES)
        text = file.read(limits.MAX_XML_BYTES)
    parser = XMLParser(target=_Builder(name))
    try:
        parser.feed(text.strip("\x1a\0 \t\n"))  # scripts put space before the declaration
        root: Element = parser.close()
    except ParseError as error:
        raise EvapdbError(
            f"{name} is not well-formed XML: {error}. Correct it there, or save it again from MOVES."
        ) from error
    except DefusedXmlException as error:
        raise EvapdbError(f"{name} declares XML entities, which are not allowed. Remove its DOCTYPE.") from error
    return root
