"""SBML text as libSBML's document. Whatever could make libSBML open something else, or crash, is refused first."""

import re
from typing import Any
from xml.parsers import expat

import libsbml

from models.errors import InputError, Span, quoted

_MOST_CHARACTERS = 2_000_000
_MOST_PIECES = 100_000
"""Elements and attributes. libSBML takes over a kilobyte for each, and aborts if it cannot."""
_MOST_CHILDREN = 2000
_MOST_ESCAPES = 10_000
"""libSBML's time grows with their square."""
_DEEPEST = 250
_LONGEST_CHAIN = 2000
_PROLOG = re.compile(r"\A[\s\ufeff]*(<\?xml\s[^>]*\?>)?")
_PACKAGE = re.compile(r"http://www\.sbml\.org/sbml/level3/version\d+/(\w+)/version\d+")
_PICTURES = ("layout", "render", "groups")
"""Packages that cannot change the mathematics."""
_HARMLESS = (libsbml.LIBSBML_CAT_UNITS_CONSISTENCY, libsbml.LIBSBML_CAT_SBO_CONSISTENCY)
_WORDS_ONLY = (range(10307, 10310), range(10401, 10405), range(10801, 10806), range(99401, 99408))
"""libSBML's errors about metaids, annotations and notes."""
_EMPTY_LISTS = (libsbml.EmptyListElement, libsbml.EmptyListInReaction, libsbml.EmptyListInKineticLaw)


def read_document(text: str) -> Any:
    """The caller must hold the document for as long as it uses any part of it."""
    if len(text) > _MOST_CHARACTERS:
        raise InputError(f"an SBML file may have at most {_MOST_CHARACTERS:,} characters")
    if text.count("&") > _MOST_ESCAPES:
        raise InputError(f"an SBML file may have at most {_MOST_ESCAPES:,} escaped characters, such as `&amp;`")
    # The text is decoded already, whichever encoding it names. Lines keep their numbers.
    text = _PROLOG.sub(lambda found: '<?xml version="1.0" encoding="UTF-8"?>' + "\n" * found[0].count("\n"), text)
    outline = _Outline()
    outline.read(text)
    document = libsbml.readSBMLFromString(text)
    for error in map(document.getError, range(document.getNumErrors())):
        if error.getSeverity() >= libsbml.LIBSBML_SEV_ERROR and not _is_harmless(error, outline):
            raise _invalid(error.getLine(), _cause(error))
    if document.getLevel() not in (2, 3):
        raise InputError(f"SBML Level {document.getLevel()} is not supported; save it as Level 2 or 3")
    if document.getModel() is None:
        raise InputError("the SBML file has no model")
    return document


def _is_harmless(error: Any, outline: "_Outline") -> bool:
    return (
        error.getCategory() in _HARMLESS
        or error.getErrorId() in _EMPTY_LISTS
        or any(error.getPackage() == name or f"package '{name}" in error.getMessage() for name in _PICTURES)
        or any(error.getErrorId() in numbers for numbers in _WORDS_ONLY)
        or (error.getErrorId() == libsbml.NotSchemaConformant and error.getLine() in outline.lines_of_words)
    )


def _cause(error: Any) -> str:
    """libSBML's message is a general rule, a reference, and then what it found."""
    found = re.split(r"\nReference:.*\n", error.getMessage().strip())[-1].split("\n")[-1]
    cause = " ".join(f"{error.getShortMessage().rstrip('.')}. {found}".split())
    return "".join(letter for letter in cause[:300] if letter.isprintable())


def _invalid(line: int, cause: str) -> InputError:
    return InputError(f"not valid SBML, at line {line}: {cause}", span=Span(max(line, 1), 0, 0))


class _Outline:
    """One pass with expat, the parser that libSBML uses too. It builds nothing, and it opens nothing."""

    def __init__(self) -> None:
        self.pieces = 0
        self.parser = expat.ParserCreate(namespace_separator=" ")
        self.parser.StartDoctypeDeclHandler = self.doctype
        self.parser.StartElementHandler, self.parser.EndElementHandler = self.start, self.end
        self.open: list[list[int]] = []
        """For each open element, how many children it has, and the longest chain below it."""
        self.words = 0
        self.lines_of_words: set[int] = set()

    def read(self, text: str) -> None:
        try:
            self.parser.Parse(text.encode(errors="surrogatepass"), True)
        except expat.ExpatError as error:
            raise _invalid(error.lineno, f"the XML is broken ({expat.ErrorString(error.code)})") from None

    def doctype(self, *_: object) -> None:
        raise InputError("SBML with a DOCTYPE or entities is not supported, since they can name other files")

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        space, _, local = tag.rpartition(" ")
        if not self.open and local != "sbml":
            raise InputError(f"this XML is not SBML: it starts with {quoted(f'<{local}>')}")
        if len(self.open) >= _DEEPEST:
            raise InputError(f"the SBML may be nested at most {_DEEPEST} deep")
        self.pieces += 1 + len(attributes)
        if self.pieces > _MOST_PIECES:
            raise InputError(f"an SBML file may have at most {_MOST_PIECES:,} elements and attributes")
        if max(len(attributes), self.open[-1][0] + 1 if self.open else 0) > _MOST_CHILDREN:
            raise InputError(f"an element of the SBML may have at most {_MOST_CHILDREN:,} parts")
        if self.words or local in ("notes", "annotation"):
            self.words += 1
            self.lines_of_words.add(self.parser.CurrentLineNumber)
        else:
            self.check_package(space)
            for key, value in attributes.items():
                if not self.open and key.endswith(" required") and value.strip() in ("true", "1"):
                    self.check_package(key.split(" ")[0], is_required=True)
        self.open.append([0, 0])

    def check_package(self, space: str, is_required: bool = False) -> None:
        package = found[1] if (found := _PACKAGE.fullmatch(space)) else space if is_required else None
        if package is not None and package not in _PICTURES:
            hint = "; flatten the model first" if package == "comp" else ""
            raise InputError(f"the SBML package {quoted(package, 80)} is not supported{hint}")

    def end(self, tag: str) -> None:
        children, chain = self.open.pop()
        self.words = max(0, self.words - 1)
        # libSBML turns a long sum into a chain of pairs, and then recurses along it.
        chain += children if tag.endswith("apply") else 0
        if chain > _LONGEST_CHAIN:
            raise InputError(f"a sum or a product may have at most {_LONGEST_CHAIN:,} terms")
        if self.open:
            self.open[-1] = [self.open[-1][0] + 1, max(self.open[-1][1], chain)]
