"""Names, notes and the citation, as plain text that fits a model file."""

import re
from typing import Any
from urllib.parse import unquote
from xml.etree import ElementTree

_LABEL, _PROSE = 200, 2000
_JOINERS = "\u200c\u200d"
"""Unseen, but part of the spelling in Persian and of some emoji."""
_BLOCKS = {"p", "div", "br", "li", "tr", "td", "th", "h1", "h2", "h3", "h4", "pre", "body"}
_UNSEEN = {"head", "style", "script"}
_BOILERPLATE = re.compile(
    r"This model (is hosted on|originates from) BioModels|To the extent possible under law|To cite BioModels"
)
_SOURCE = re.compile(r"(?:identifiers\.org/|urn:miriam:)(pubmed|doi|biomodels\.db|arxiv)[/:](\S+)|(doi)\.org/(\S+)")
_REGISTERS = {"pubmed": "PubMed ", "doi": "doi:", "biomodels.db": "BioModels ", "arxiv": "arXiv:"}
_ARTICLE = re.compile(r"described in the (?:article|paper|publication):(.{20,500}?)\s*Abstract\b", re.IGNORECASE)


def plain(text: str, longest: int = _LABEL) -> str:
    spaced = " ".join(text[: 10 * longest].split())
    text = "".join(letter for letter in spaced if letter.isprintable() or letter in _JOINERS)
    return text if len(text) <= longest else text[: longest - 1].rsplit(" ", 1)[0] + "…"


def words_of(element: Any) -> dict[str, str]:
    name = plain(element.getName())
    # Some tools allow no spaces in a name.
    label = name if " " in name else re.sub(r"(?<=[^\W\d_]{2})_+(?=[^\W\d_]{2})", " ", name)
    is_symbol = name == element.getId() and element.getElementName() not in ("reaction", "event")
    return {
        "label": "" if is_symbol or label == element.getId() else label,
        "description": plain(_text(_notes(element)), _PROSE),
    }


def about(model: Any) -> dict[str, str]:
    """The name, description and citation. BioModels marks the parts of its notes with classes."""
    notes, name = _notes(model), plain(model.getName() or model.getId())
    parts = {each.get("class", ""): each for each in notes.iter()}
    whole = _BOILERPLATE.split(_text(notes))[0].removeprefix(name)
    article = [_text(parts[key]) for key in ("bibo:authorList", "bibo:title", "bibo:Journal") if key in parts]
    if not article and (found := _ARTICLE.search(whole[: 5 * _PROSE])):
        article = [found[1].strip()]
    summary = [_text(parts[key]) for key in ("dc:description", "bibo:abstract") if key in parts]
    citation = " ".join(f"{each.rstrip('.')}." for each in [*article, *_sources(model)] if each)
    words = {
        "name": name,
        "description": plain(" ".join(summary) or whole, _PROSE),
        "citation": plain(citation, _PROSE),
    }
    return {key: text for key, text in words.items() if text}


def _sources(model: Any) -> list[str]:
    """The paper and the model's own entry, but not the models that it was derived from."""
    found = []
    for said in parsed(model.getAnnotationString()).iter():
        if _tag(said) in ("isDescribedBy", "is"):
            for match in filter(None, (_SOURCE.search(text) for each in said.iter() for text in each.attrib.values())):
                register, entry = filter(None, match.groups())
                found.append(_REGISTERS[register] + unquote(entry))
    if any("BIOMD" in each for each in found):
        found = [each for each in found if not each.startswith("BioModels MODEL")]
    return sorted(dict.fromkeys(found), key=lambda each: each.startswith("BioModels"))


def _notes(element: Any) -> ElementTree.Element:
    return parsed(element.getNotesString() if element.isSetNotes() else "")


def parsed(xml: str) -> ElementTree.Element:
    # A prefix may have been declared outside of this piece.
    prefixes = dict.fromkeys(re.findall(r"[<\s]([A-Za-z][\w.-]{0,30}):(?!/)", xml))
    declared = " ".join(f'xmlns:{each}="{each}"' for each in prefixes if not each.lower().startswith("xml"))
    try:
        return ElementTree.fromstring(f"<piece {declared}>{xml}</piece>")
    except ElementTree.ParseError:
        return ElementTree.Element("piece")


def _tag(element: ElementTree.Element) -> str:
    return element.tag.rpartition("}")[2]


def _text(element: ElementTree.Element) -> str:
    def pieces(each: ElementTree.Element) -> str:
        inner = (each.text or "") + "".join(pieces(child) + (child.tail or "") for child in each)
        return "" if _tag(each) in _UNSEEN else f" {inner} " if _tag(each) in _BLOCKS else inner

    return " ".join(pieces(element).split())
