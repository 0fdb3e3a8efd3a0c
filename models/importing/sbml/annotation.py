"""What SBML has no place for (marks, sliders, presets) travels as the whole model file, in an annotation."""

import re
import unicodedata
from xml.etree.ElementTree import Element

from models.importing.sbml.mathml_writer import element
from models.importing.sbml.system import free_name
from models.model_file import ModelFile, Preset
from models.model_writer import write_model_file
from models.scenario import Scenario, preset_scenario

NAMESPACE = "urn:epiheed:model-file"
_ID = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
_TAKEN_BY_SIMULATORS = {"time"}


def annotation(scenario: Scenario) -> Element:
    text = "\n" + write_model_file(_with_scenario(scenario))
    # Tools that pass an annotation on can escape it twice, so it holds nothing that needs escaping.
    text = re.sub("[&<>\ufffe\uffff]", lambda found: f"\\u{ord(found[0]):04x}", text)
    return element("annotation", element("modelFile", text, xmlns=NAMESPACE))


def _with_scenario(scenario: Scenario) -> ModelFile:
    """The model file whose first preset is this scenario."""
    file, chosen = scenario.model.file, scenario.model.presets[scenario.preset]
    plain, schedule = preset_scenario(scenario.model, scenario.preset), scenario.schedule
    if not scenario.changes and (scenario.horizon, schedule) == (plain.horizon, plain.schedule):
        first = {scenario.preset: chosen} if file.presets else {}
    else:
        preset = Preset(
            label="As exported",
            set={**chosen.set, **scenario.changes},
            horizon=scenario.horizon,
            campaigns=schedule.campaigns,
            seasons=schedule.seasons,
        )
        first = {"exported": preset}
    return file.model_copy(
        update={"presets": first | {key: each for key, each in file.presets.items() if key not in first}}
    )


def ids_of(file: ModelFile) -> dict[str, str]:
    """An SBML id for each name. A name that can be an id is one."""
    names = [*file.states, *file.parameters, *file.derived]
    ids = {name: name for name in names if _ID.fullmatch(name) and name not in _TAKEN_BY_SIMULATORS}
    taken = {*ids, *_TAKEN_BY_SIMULATORS, "pi"}
    return ids | {name: free_name(_spelt(name), taken) for name in names if name not in ids}


def flow_ids(file: ModelFile) -> list[str]:
    taken = set(ids_of(file).values())
    return [free_name(f"flow_{index + 1}", taken) for index in range(len(file.flows))]


def _spelt(name: str) -> str:
    """β₁ as beta1."""
    letters = []
    for letter in unicodedata.normalize("NFKD", name):
        words = unicodedata.name(letter, "").replace("LAMDA", "LAMBDA").split()
        if letter.isascii():
            letters.append(letter)
        elif words[:1] == ["GREEK"]:
            letters.append(words[-1].title() if letter.isupper() else words[-1].lower())
        elif not unicodedata.combining(letter):
            letters.append(f"u{ord(letter):04x}")
    return re.sub(r"^(?=\d|$)|\W", "_", "".join(letters))
