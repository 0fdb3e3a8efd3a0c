"""SBML in and out."""

from models.importing.reading import Reading
from models.importing.sbml.writer import write_sbml

__all__ = ["read_sbml", "write_sbml"]


def read_sbml(text: str) -> Reading:
    # libSBML is large, and most processes never need it.
    from models.importing.sbml.reader import read

    return read(text)
