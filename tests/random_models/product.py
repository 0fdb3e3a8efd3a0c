"""The product's answers as a user gets them. No other file here imports the product."""

from layouts.live.verdict import outcome
from layouts.records import diagram_record, rest_record
from models.analysis.bifurcation import trace_diagram
from models.analysis.diagram import axis_of
from models.analysis.rest import find_rest
from models.analysis.search import Effort
from models.deadline import deadline
from models.errors import InputError
from models.frame import compute_frame
from models.scenario import read_scenario

__all__ = ["InputError", "analyze", "bifurcate", "deadline", "open_model", "page"]


def open_model(text):
    return read_scenario({"source": text})


def analyze(scenario, **changes):
    scenario = scenario.changed(changes) if changes else scenario
    return rest_record(scenario, find_rest(scenario))


def page(scenario):
    """The verdict, and the curves that `simulate` draws."""
    frame = compute_frame(scenario, Effort.THOROUGH)
    said, solution = outcome(frame), frame.course.solution
    return {"word": said.word, "sentence": said.sentence, "times": solution.times, "states": solution.states}


def bifurcate(scenario, name, low, high):
    return diagram_record(scenario.model, trace_diagram(scenario, axis_of(scenario, name, low, high)))
