"""Each strain's R0 and invasion numbers, as rows of words for a page or a terminal."""

import numpy as np

from models.analysis.strains import Strain
from models.model import Model
from models.numbers import rounded

HEAD = ["Strain", "Arrives among", "Cases from one case"]
MEANING = (
    "Among the uninfected this is the strain’s own R0. Where another is endemic it is its invasion number: "
    "above 1, it can break in."
)


def strain_rows(model: Model, strains: list[Strain]) -> list[list[str]]:
    names = [" + ".join(model.symbol(model.states[state]) for state in np.flatnonzero(s.states)) for s in strains]
    rows = []
    for name, strain in zip(names, strains, strict=True):
        settings = [("the uninfected", strain.r0)]
        for each in strain.invasions:
            residents = " and ".join(names[place] for place in each.residents) or "other infection"
            settings.append((f"endemic {residents}, at {rounded(each.at.level)}", each.number))
        rows += [[name, among, "none" if number is None else rounded(number, 6)] for among, number in settings]
    return rows
