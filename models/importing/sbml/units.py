"""SBML's units in words, such as `per day`."""

import math
import re
from typing import Any

import libsbml

from models.importing.sbml.system import SECONDS_IN
from models.importing.sbml.words import plain

_PREFIXES = {1e3: "k", 1.0: "", 1e-2: "c", 1e-3: "m", 1e-6: "µ", 1e-9: "n", 1e-12: "p", 1e-15: "f"}
_SHORT = {"mole": "mol", "litre": "l", "metre": "m", "gram": "g", "second": "s"}
_SAYS_NOTHING = re.compile(r"(substance|volume|area|length|time|extent)(_?units?)?|unit_?\d*", re.IGNORECASE)
_PHRASE = re.compile(r"[^\W\d]+( [\w,%]+)*")


class UnitWords:
    def __init__(self, model: Any) -> None:
        self.model = model
        self.known = {each.getId(): _defined(each) for each in model.getListOfUnitDefinitions()}

    def time(self) -> str:
        """Empty if the file does not say."""
        id = self.model.getTimeUnits() or "time"
        definition = self.model.getUnitDefinition(id)
        composed = _composed(definition) if definition else ""
        return composed if composed in SECONDS_IN else self._named(id)

    def of(self, kind: str, element: Any) -> str:
        if kind == "species":
            amount = self._named(element.getSubstanceUnits() or self.model.getSubstanceUnits() or "substance")
            # COPASI's default, which models of people keep by oversight.
            amount = "" if amount == "mmol" and element.getSubstanceUnits() in ("", "substance") else amount
            compartment = self.model.getCompartment(element.getCompartment())
            # Models of populations have a compartment of size 1 only because SBML demands one.
            if element.getHasOnlySubstanceUnits() or compartment is None or compartment.getSize() == 1:
                return amount
            size = self.of("compartment", compartment)
            return plain(f"{amount} per {size}") if amount and size else ""
        if kind == "compartment":
            is_volume = element.getSpatialDimensionsAsDouble() == 3
            return self._named(element.getUnits() or ((self.model.getVolumeUnits() or "volume") if is_volume else ""))
        return self._named(element.getUnits()) if kind in ("parameter", "local") else ""

    def _named(self, id: str) -> str:
        if id in self.known:
            return self.known[id]
        is_base = libsbml.UnitKind_forName(id) != libsbml.UNIT_KIND_INVALID
        return _scaled(id, 1.0) if is_base and id != "dimensionless" else ""


def _defined(definition: Any) -> str:
    """Its name if that is a phrase, since `people` says more than `item`. Tools also write such as `1/(86.4*ks)`."""
    name = plain(definition.getName() or definition.getId())
    composed = _composed(definition)
    is_phrase = _PHRASE.fullmatch(spaced := name.replace("_", " ")) and not _SAYS_NOTHING.fullmatch(name)
    if not composed and definition.isSetName() and name != "1" and not _SAYS_NOTHING.fullmatch(name):
        return "" if name == "dimensionless" else name
    return spaced if is_phrase and name != "dimensionless" and len(name) > 2 else composed


def _composed(definition: Any) -> str:
    above, below = [], []
    for unit in list(definition.getListOfUnits())[:20]:
        kind, exponent = libsbml.UnitKind_toString(unit.getKind()), unit.getExponentAsDouble()
        if kind != "dimensionless" and exponent and abs(unit.getScale()) < 100:
            word = _scaled(kind, unit.getMultiplier() * 10.0 ** unit.getScale())
            word += f"^{abs(exponent):g}" if abs(exponent) != 1 else ""
            if exponent > 0:
                above.append(word)
            else:
                below.append(f"per {word.replace('items', 'item')}")
    return plain(" ".join(above + below))


def _scaled(kind: str, factor: float) -> str:
    if kind == "second":
        for word, seconds in SECONDS_IN.items():
            if math.isclose(factor, seconds, rel_tol=0.02 if word == "month" else 0.002):
                return word
    for size, prefix in _PREFIXES.items():
        if kind in _SHORT and math.isclose(factor, size):
            return prefix + _SHORT[kind]
    word = "items" if kind == "item" else _SHORT.get(kind, kind)
    return word if factor == 1 else f"{factor:g} {word}"
