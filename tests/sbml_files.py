"""Small SBML files from a few words, and their curves."""

import libsbml
import numpy as np

from models.importing.sbml import read_sbml
from models.model import Model
from models.model_writer import write_model_file
from models.scenario import preset_scenario
from scripts.sbml_curves import curves


def _formula(element, text):
    element.setMath(libsbml.parseL3Formula(text))


def sbml(species={}, parameters={}, reactions={}, events=(), level=(3, 2), size=1, **formulas):  # noqa: B006
    """A reaction is `"S + 2 I -> R": "law"`. `formulas` are `rules`, `rates`, `starts` and `functions`, each by id."""
    document = libsbml.SBMLDocument(*level)
    model = document.createModel()
    compartment = model.createCompartment()
    compartment.initDefaults()
    compartment.setId("place"), compartment.setSize(size), compartment.setConstant(False)
    for id, value in species.items():
        each = model.createSpecies()
        each.initDefaults()
        each.setId(id.lstrip("$")), each.setCompartment("place"), each.setInitialConcentration(value)
        each.setBoundaryCondition(id.startswith("$"))
    for id, value in parameters.items():
        each = model.createParameter()
        each.setId(id), each.setValue(value), each.setConstant(False)
    makers = {
        "rules": (model.createAssignmentRule, "setVariable"),
        "rates": (model.createRateRule, "setVariable"),
        "starts": (model.createInitialAssignment, "setSymbol"),
        "functions": (model.createFunctionDefinition, "setId"),
    }
    for kind, texts in formulas.items():
        for id, text in texts.items():
            getattr(each := makers[kind][0](), makers[kind][1])(id)
            _formula(each, text)
    for arrow, law in reactions.items():
        _add_reaction(model, arrow, *([law] if isinstance(law, str) else law))
    for event in events:
        _add_event(model, **event)
    return libsbml.writeSBMLToString(document)


def _add_reaction(model, arrow, law, local={}):  # noqa: B006
    reaction = model.createReaction()
    reaction.setId(f"r{model.getNumReactions()}"), reaction.setName(arrow)
    reaction.setReversible(False), reaction.setFast(False)
    for side, create in zip(arrow.split("->"), (reaction.createReactant, reaction.createProduct), strict=True):
        for *count, id in filter(None, map(str.split, side.split("+"))):
            each = create()
            each.setSpecies(id), each.setStoichiometry(float(*count or [1])), each.setConstant(True)
    _formula(kinetics := reaction.createKineticLaw(), law)
    for id, value in local.items():
        each = kinetics.createLocalParameter() if model.getLevel() == 3 else kinetics.createParameter()
        each.setId(id), each.setValue(value)


def _add_event(model, when, then, starts_true=True, early=True, delay=None, priority=None):
    event = model.createEvent()
    event.setId(f"e{model.getNumEvents()}"), event.setUseValuesFromTriggerTime(early)
    _formula(trigger := event.createTrigger(), when)
    trigger.setInitialValue(starts_true), trigger.setPersistent(True)
    for text, create in ((delay, event.createDelay), (priority, event.createPriority)):
        if text:
            _formula(create(), text)
    for id, text in then.items():
        (each := event.createEventAssignment()).setVariable(id)
        _formula(each, text)


def opened(text):
    return preset_scenario(Model(write_model_file(read_sbml(text).file)))


def solved(text, times, **changes):
    return curves(opened(text).changed(changes), np.array(times, dtype=float))
