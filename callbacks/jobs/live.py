"""What a drag asks for, and the whole page after a release."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from pydantic import Field

from callbacks.jobs.views import HeldKeys, ready_view
from layouts import header
from layouts.controls import controls
from layouts.lesson_panel import lesson_panel
from layouts.live.compartments import PinnedCurve, compartments
from layouts.live.figures import caution, figures
from layouts.live.records import curves_record, frame_outlook, outlook_records, stepping_record
from layouts.live.spectrum import spectrum
from layouts.live.verdict import outcome, r0_text
from layouts.markup import to_json
from layouts.views.compare import is_comparable
from models import limits
from models.analysis.observation import Observations
from models.analysis.phase import start_through
from models.analysis.search import Effort
from models.analysis.simulate import headline, simulate
from models.analysis.thresholds import Reach
from models.frame import compute_frame, lever_reach
from models.lessons import current_step, enter_step
from models.links import read_link, write_link
from models.scan import scan as scan_slider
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


class InHand(Record):
    scenario: dict[str, Any]
    name: Label = ""
    reach: Reach | None = None
    """Only the dragged parameter's thresholds still hold."""

    def reaches(self, scenario: Scenario) -> dict[str, Reach]:
        return {self.name: self.reach} if self.reach and self.name in scenario.model.parameters else {}


class Drag(InHand):
    points: Points | None = None


class Scan(InHand):
    values: list[float] = Field(min_length=1, max_length=limits.SLIDER_POSITIONS)


class Release(Record):
    workspace: dict[str, Any] | None = None
    link: str | None = None
    enter: bool = False
    """Whether to set the scene of the lesson step."""
    start: dict[Label, Number] = Field(default={}, max_length=2)
    """A point of the phase portrait to start from."""
    points: Points | None = None
    held: HeldKeys = Field(default=[])


def scan(request: object) -> Iterator[bytes]:
    """All that needs no time stepping, at every position of one slider."""
    asked = read_record(Scan, request)
    scenario = read_scenario(asked.scenario)
    outlooks = scan_slider(scenario, asked.name, asked.values)
    yield to_json({"outlooks": outlook_records(outlooks, asked.reaches(scenario), asked.name)})


def drag(request: object) -> Iterator[bytes]:
    """One position, with its curves, for where the browser cannot vouch for its own."""
    asked = read_record(Drag, request)
    scenario = read_scenario(asked.scenario)
    frame = compute_frame(scenario, Effort.QUICK, asked.points.observations(scenario) if asked.points else None)
    outlook = frame_outlook(frame, asked.reaches(scenario), asked.name)
    yield to_json({"outlook": outlook, "curves": curves_record(frame)})


def release(request: object) -> Iterator[bytes]:
    asked = read_record(Release, request)
    if asked.link is None:
        workspace = read_workspace(asked.workspace)
        if asked.start:
            moved = workspace.scenario.changed(start_through(workspace.scenario, asked.start))
            workspace = replace(workspace, scenario=moved)
        yield _page(enter_step(workspace) if asked.enter else workspace, asked)
    else:
        with located("This link cannot be opened", ":link"):
            yield _page(read_link(asked.link), asked)


def _page(workspace: Workspace, asked: Release) -> bytes:
    scenario, display, points = workspace.scenario, workspace.display, asked.points
    step = current_step(display)[1] if display.lesson else None
    frame = compute_frame(scenario, Effort.THOROUGH, points.observations(scenario) if points and not step else None)
    # Thresholds would give away the answer to an open question.
    reach = {} if step and step.measure and display.answer is None else lever_reach(frame)
    told = outcome(frame)
    charts, key = compartments(frame, display.log, _pinned_curves(workspace))
    regions = {
        "compartments": charts,
        "key": key,
        "caution": caution(frame),
        "spectrum": spectrum(scenario.model, frame.rest),
        "figures": figures(frame),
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
            "outlook": frame_outlook(frame, reach),
            "stepping": stepping_record(frame),
            "view": ready_view(workspace, asked.held),
            "title": f"{scenario.model.name} · EpiHeed",
            "caption": f"{scenario.model.name}, {name_for(scenario)}",
            "announcement": f"R0 is {r0_text(frame.rest.r0)}. {told.word}. {told.sentence}",
        }
    )


def _pinned_curves(workspace: Workspace) -> list[PinnedCurve]:
    curves = []
    for index, (name, pin) in enumerate(workspace.pins):
        if is_comparable(workspace.scenario, pin):
            with located(f"pin {index + 1}", ":pins"):
                solution = simulate(pin.lasting(workspace.scenario.horizon)).solution
            curves.append((index, name, solution.times, headline(pin, solution.states)))
    return curves
