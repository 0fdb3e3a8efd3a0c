"""SBML text as a model file."""

from models.importing.reading import Reading
from models.importing.sbml.assemble import assemble
from models.importing.sbml.document import read_document
from models.importing.sbml.elements import read_system
from models.importing.sbml.exported import exported_scenario, is_unchanged, names_by_id, recognise_flows, with_marks
from models.importing.sbml.horizon import suggest_horizon
from models.importing.sbml.units import UnitWords
from models.importing.sbml.words import about


def read(text: str) -> Reading:
    document = read_document(text)
    model = document.getModel()
    words, time_unit, exported = about(model), UnitWords(model).time(), exported_scenario(model)
    if exported and is_unchanged(model, exported):
        return Reading(exported.model.file, is_marked=True)
    system = read_system(model, names_by_id(exported.model.file) if exported else {})
    if exported:
        recognise_flows(system, exported.model.file)
    if not time_unit and not exported:
        system.notes.append("The file names no unit of time, so days are assumed.")
    time_unit = time_unit or (exported.model.file.time_unit if exported else "day")
    file = assemble(system).model_copy(update=words | {"time_unit": time_unit})
    if exported:
        return with_marks(file, system, exported)
    return Reading(file.model_copy(update={"horizon": suggest_horizon(file)}), notes=tuple(system.notes))
