"""Whether the product is right about a model, says that it may not be, or is silently wrong."""

import traceback
from dataclasses import dataclass, field

from tests.random_models import agreements, product
from tests.random_models.diagrams import check_diagram
from tests.random_models.fate import find_fate
from tests.random_models.r0 import right_r0s
from tests.random_models.system import System

RIGHT, FLAGGED, WRONG = "right", "flagged", "wrong"
MOST_SECONDS = 60


@dataclass
class Judgement:
    faults: list[str] = field(default_factory=list)
    flags: list[str] = field(default_factory=list)
    """The product's own warnings, and the faults that they excuse."""
    skips: set[str] = field(default_factory=set)
    fate: str = ""

    @property
    def result(self):
        return WRONG if self.faults else FLAGGED if self.flags else RIGHT

    @property
    def reasons(self):
        return self.faults + [f"(flagged) {flag}" for flag in self.flags]

    def note(self, agreement, findings, is_excused=False):
        findings = list(findings)
        if agreements.SKIP in findings:
            self.skips.add(agreement)
        faults = [f"{agreement}: {each}" for each in findings if each is not agreements.SKIP]
        (self.flags if is_excused else self.faults).extend(faults[:1])


def judge(model):
    judgement, system = Judgement(), System(model)
    for step in (_judge_analysis, _judge_diagram) if model.sweep else (_judge_analysis,):
        try:
            with product.deadline(MOST_SECONDS):
                step(judgement, system, product.open_model(model.text()))
        except product.InputError as error:
            judgement.flags.append(f"refused: {error}")
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            judgement.faults.append(f"exception: {error!r} in {place.name}, line {place.lineno}")
    return judgement


def _judge_analysis(judgement, system, scenario):
    fate = find_fate(system)
    judgement.fate = fate.kind
    record = product.analyze(scenario)
    try:
        page = product.page(scenario)
    except product.InputError as error:
        # What `analyze` said still stands, and is still judged.
        judgement.flags.append(f"refused: {error}")
        page = None
    if not record["complete"]:
        judgement.flags.append("complete is false")
    is_excused = not record["complete"]
    judgement.note("r0", agreements.check_r0(system, right_r0s(system), record["r0"]), is_excused)
    judgement.note("equilibria", agreements.check_equilibria(system, record["equilibria"]), is_excused)
    judgement.note("stability", agreements.check_stability(system, record["equilibria"]), is_excused)
    judgement.note("end state", agreements.check_end_state(system, fate, record["equilibria"]), is_excused)
    if page:
        if page["word"] == agreements.IN_DOUBT:
            judgement.flags.append(page["sentence"])
        judgement.note("verdict", agreements.check_verdict(fate, page["word"], page["sentence"]), is_excused)
        # Doubt about the equilibria is no warning about the curves.
        judgement.note("curves", agreements.check_curves(system, page["times"], page["states"]))


def _judge_diagram(judgement, system, scenario):
    name = system.model.sweep[0]
    diagram = product.bifurcate(scenario, *system.model.sweep)
    if diagram["unresolved"]:
        judgement.flags.append(f"the diagram is unresolved at {name} = {diagram['unresolved'][0]:.6g}")
    findings = check_diagram(system, diagram, lambda value: product.analyze(scenario, **{name: value}))
    judgement.note("diagram", findings, bool(diagram["unresolved"]))
