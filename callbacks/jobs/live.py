"""A step of a drag, and the whole page after a release."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from pydantic import Field

from layouts import header
from layouts.controls import controls
from layouts.lesson_panel import lesson_panel
from layouts.live.advice import advice
from layouts.live.compartments import Curve, compartments
from layouts.live.spectrum import leading_eigenvalues, spectrum
from layouts.live.verdict import figures, outcome, r0_text, reading
from layouts.markup import Node, to_json
from layouts.views.compare import is_comparable
from models import limits
from models.analysis.observation import Observations
from models.analysis.phase import start_through
from models.analysis.search import Effort
from models.analysis.simulate import headline, simulate
from models.analysis.thresholds import Reach
from models.frame import Frame, compute_frame, lever_reach
from models.lessons import current_step, enter_step
from models.links import read_link, write_link
from models.scenario import Scenario, read_scenario
from models.schema import Label, Number, Record, located, read_record
from models.workspace import Workspace, name_for, read_workspace


class Points(Record):
    measures: Label
    rows: list[tuple[float, float, float]] = Field(min_length=1, max_length=limits.LIVE_DATA_POINTS)

    def observations(self, scenario: Scenario) -> Observations | None:
        """None while the data still names a quantity of another model."""
        data = Observations(self.measures, *np.array(self.rows).T)
        return data.check(scenario.model) if data.suits(scenario.model) else None


class Drag(Record):
    scenario: dict[str, Any]
    log: bool = False
    points: Points | None = None
    name: Label = ""
    reach: Reach | None = None


class Release(Record):
    workspace: dict[str, Any] | None = None
    link: str | None = None
    enter: bool = False
    """Whether to set the scene of the lesson step."""
    start: dict[Label, Number] = Field(default={}, max_length=2)
    """A point of the phase portrait to start from."""
    points: Points | None = None


def _charts(frame: Frame, is_log: bool, pins: list[Curve], has_hover: bool) -> dict[str, Node]:
    return {
        "reading": reading(frame),
        "compartments": compartments(frame, is_log, pins),
        "spectrum": spectrum(frame.scenario.model, frame.rest, has_hover),
    }


def _prose(frame: Frame, reach: dict[str, Reach], dragged: str | None = None) -> dict[str, Node]:
    return {
        "advice": advice(frame, reach, dragged),
        "figures": figures(frame),
        "leading": leading_eigenvalues(frame.scenario.model, frame.rest),
    }


def drag(request: object) -> Iterator[bytes]:
    step = read_record(Drag, request)
    scenario = read_scenario(step.scenario)
    frame = compute_frame(scenario, Effort.QUICK, step.points.observations(scenario) if step.points else None)
    reach = {step.name: step.reach} if step.reach and step.name in scenario.model.parameters else {}
    regions = _charts(frame, step.log, [], has_hover=False)
    yield to_json({"regions": regions, "prose": _prose(frame, reach, step.name), "r0": frame.rest.r0})


def release(request: object) -> Iterator[bytes]:
    asked = read_record(Release, request)
    if asked.link is None:
        workspace = read_workspace(asked.workspace)
        if asked.start:
            moved = workspace.scenario.changed(start_through(workspace.scenario, asked.start))
            workspace = replace(workspace, scenario=moved)
        yield _page(enter_step(workspace) if asked.enter else workspace, asked.points)
    else:
        with located("This link cannot be opened", ":link"):
            yield _page(read_link(asked.link), asked.points)


def _page(workspace: Workspace, points: Points | None) -> bytes:
    scenario, display = workspace.scenario, workspace.display
    step = current_step(display)[1] if display.lesson else None
    frame = compute_frame(scenario, Effort.THOROUGH, points.observations(scenario) if points and not step else None)
    # Thresholds would give away the answer to an open question.
    reach = {} if step and step.measure and display.answer is None else lever_reach(frame)
    told = outcome(frame)
    regions = _charts(frame, display.log, _pinned_curves(workspace), has_hover=True) | {
        **_prose(frame, reach),
        "controls": controls(frame, reach, step.sliders if step else ()),
        "lesson": lesson_panel(workspace),
        "pickers": header.pickers(scenario),
        "tabs": header.tabs(workspace),
    }
    return to_json(
        {
            "regions": regions,
            "workspace": workspace.record(),
            "link": write_link(workspace),
            "values": {name: scenario.values[name] for name in scenario.model.parameters},
            "r0": frame.rest.r0,
            "title": f"{scenario.model.name} · EpiHeed",
            "caption": f"{scenario.model.name}, {name_for(scenario)}",
            "announcement": f"R0 is {r0_text(frame.rest.r0)}. {told.word}. {told.sentence}",
        }
    )


def _pinned_curves(workspace: Workspace) -> list[Curve]:
    curves = []
    for index, (name, pin) in enumerate(workspace.pins):
        if is_comparable(workspace.scenario, pin):
            with located(f"pin {index + 1}", ":pins"):
                solution = simulate(pin.lasting(workspace.scenario.horizon)).solution
            curves.append((index, name, solution.times, headline(pin, solution.states)))
    return curves
