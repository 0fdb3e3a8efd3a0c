"""SBML text as a model file."""

from models.importing.reading import Reading
from models.importing.sbml.assemble import assemble
from models.importing.sbml.document import read_document
from models.importing.sbml.elements import read_system
from models.importing.sbml.units import UnitWords
from models.importing.sbml.words import about


def read(text: str) -> Reading:
    document = read_document(text)
    model = document.getModel()
    system = read_system(model)
    file = assemble(system)
    if not (time_unit := UnitWords(model).time()):
        system.notes.append("The file names no unit of time, so days are assumed.")
    return Reading(file.model_copy(update=about(model) | {"time_unit": time_unit or "day"}), notes=tuple(system.notes))
