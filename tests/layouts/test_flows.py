"""What the flow diagram shows, and its layout, which Node makes and geometry checks."""

import json
import subprocess
from itertools import combinations, pairwise
from types import SimpleNamespace

import numpy as np
import pytest

from layouts.flows import live_flows
from layouts.flows.network import network_of
from layouts.views import equations
from models.library import catalog
from models.model import Model
from models.workspace import read_workspace
from tests.flow_models import ages, every_model, labelled
from tests.support import ROOT, model_text, nodes, own, staged_model, words

ROOMS = {
    "laptop": {"width": 675, "height": 295, "rem": 14},
    "present": {"width": 700, "height": 260, "rem": 17},
    "phone": {"width": 368, "height": 375, "rem": 14},
    "zoomed": {"width": 300, "height": 150, "rem": 13},
}


@pytest.fixture(scope="module")
def drawn():
    """Each model in each room. Those with the same diagram are drawn once, and slow ones in every other room."""
    networks = {json.dumps(network_of(model)): name for name, model in reversed(every_model().items())}
    jobs = [
        {"name": name, "place": place, "network": network, "room": room, "lights": lights(network)}
        for number, (name, network) in enumerate((name, json.loads(text)) for text, name in networks.items())
        for turn, (place, room) in enumerate(ROOMS.items(), number)
        if turn % 2 or not name.startswith(("random", "dense"))
    ]
    done = subprocess.run(
        ["node", ROOT / "tests/js/lay_out.js"], input=json.dumps(jobs), capture_output=True, text=True, check=True
    )
    pairs = zip(jobs, json.loads(done.stdout), strict=True)
    return [SimpleNamespace(**job, **drawing, arrows=job["network"]["arrows"]) for job, drawing in pairs]


def lights(network):
    """The arrows that each slider lights."""
    arrows = network["arrows"]
    parameters = sorted({parameter for arrow in arrows for parameter in arrow["parameters"]})
    return [[index for index, arrow in enumerate(arrows) if each in arrow["parameters"]] for each in parameters]


def gap(one, other):
    across = max(one["left"] - other["right"], other["left"] - one["right"])
    return max(across, one["top"] - other["bottom"], other["top"] - one["bottom"])


def around(*points):
    xs, ys = zip(*points, strict=True)
    return {"left": min(xs), "right": max(xs), "top": min(ys), "bottom": max(ys)}


def is_within(shape, drawing):
    is_across = shape["left"] >= 0 and shape["right"] <= drawing.room["width"] + 1e-6
    return is_across and shape["top"] >= 0 and shape["bottom"] <= drawing.grid["y"]["length"]


def test_boxes_keep_apart_and_hold_their_names_in_legible_text(drawn):
    for each in drawn:
        where = each.name, each.place
        assert all(is_within(box, each) for box in each.boxes), where
        assert all(gap(*pair) > 27 for pair in combinations(each.boxes, 2)), where
        assert each.widest < each.grid["x"]["box"] - 5, where
        assert min([each.grid["font"], *(label["font"] for label in each.labels if label)]) >= 11, where


def test_arrows_join_their_boxes_and_run_through_none(drawn):
    for each in drawn:
        for arrow, line in zip(each.arrows, each.lines, strict=True):
            where = each.name, each.place, arrow
            # A stub may start just inside a rounded corner.
            depth = 1e-6 + (2 * each.grid["unit"] if None in (arrow["from"], arrow["to"]) else 0)
            assert is_within(around(*line), each), where
            for box, end in ((arrow["from"], line[0]), (arrow["to"], line[-1])):
                assert box is None or -depth < gap(around(end), each.boxes[box]) < 1e-6, where
            for stretch in pairwise(line):
                assert all(gap(around(*stretch), box) > -depth for box in each.boxes), where


def test_dotted_lines_go_from_the_driver_to_its_arrow_round_other_boxes(drawn):
    for each in drawn:
        for drive in each.drives:
            line, where = drive["line"], (each.name, each.place, drive["driver"])
            assert gap(around(line[0]), each.boxes[drive["driver"]]) < 0, where
            assert min(gap(around(line[-1]), around(*part)) for part in pairwise(each.lines[drive["arrow"]])) < 1e-6
            others = [box for index, box in enumerate(each.boxes) if index != drive["driver"]]
            assert all(gap(around(*stretch), box) > 0 for stretch in pairwise(line) for box in others), where


def test_labels_overlap_no_box_and_no_label_whatever_is_lit(drawn):
    for each in drawn:
        for labels in [each.labels, *each.lit]:
            shown, where = [label for label in labels if label], (each.name, each.place)
            assert all(is_within(label, each) for label in shown), where
            assert all(gap(label, box) > 0 for label in shown for box in each.boxes), where
            assert all(gap(*pair) > 0 for pair in combinations(shown, 2)), where


def test_labels_at_rest_cover_no_arrow(drawn):
    for each in drawn:
        stretches = [around(*stretch) for line in each.lines for stretch in pairwise(line)]
        own_stubs = [around(*line) for line in each.lines]
        for label, own_stub in zip(each.labels, own_stubs, strict=True):
            others = [stretch for stretch in stretches if stretch != own_stub]
            assert not label or all(gap(label, stretch) > 3 for stretch in others), (each.name, each.place)


def test_a_lit_arrow_always_has_its_label_in_the_catalog(drawn):
    for each in (each for each in drawn if each.name in catalog()):
        for lit, labels in zip(each.lights, each.lit, strict=True):
            assert all(labels[arrow] for arrow in lit), (each.name, each.place, lit)


def test_the_catalog_fits_a_laptop_whole(drawn):
    fitted = [each for each in drawn if each.name in catalog() and each.place == "laptop"]
    assert len(fitted) == len(catalog())
    for each in fitted:
        assert each.grid["y"]["length"] <= each.room["height"] + 1e-6, each.name
        assert [" ".join(lines) for lines in each.grid["names"]] == [box["label"] for box in each.network["boxes"]]
        assert len(each.drives) == sum(len(arrow["drivers"]) for arrow in each.arrows), each.name
        for arrow, label in zip(each.arrows, each.labels, strict=True):
            assert label or None in (arrow["from"], arrow["to"]), (each.name, arrow["label"])


@pytest.mark.parametrize(("place", "axis"), [("laptop", 0), ("phone", 1)])
def test_age_groups_read_in_straight_lines_that_turn_upright_on_a_phone(drawn, place, axis):
    (each,) = (each for each in drawn if (each.name, each.place) == ("ages", place))
    moves = np.array([np.subtract(line[-1], line[0]) for line in each.lines])
    assert (moves[:, axis] > 0).all() and not moves[:, 1 - axis].any()


def arrows(*model):
    return network_of(Model(model_text(*model)))["arrows"]


def test_an_unlabelled_arrow_says_infection_or_names_its_parameters():
    found = arrows("S=9 I*=1", "b=1 gamma=1 mu_1=1 c=1", "S => I: b*S*I; I -> S: rate*I; -> S: 2", "rate=gamma+mu_1")
    assert [arrow["label"] for arrow in found] == ["Infection", "γ, μ_1", ""]
    assert [arrow["parameters"] for arrow in found] == [[0], [1, 2], []]


def test_flows_with_the_same_ends_share_an_arrow_only_if_alike_or_too_many():
    flows = "S => I: a*S*I; S => I: b*S*I; I -> S: a*I; I -> S: b*I; I ->: a*I; I ->: b*I; I ->: c*I"
    found = arrows("S=9 I*=1", "a=1 b=1 c=1", flows)
    assert [arrow["flows"] for arrow in found] == [[0, 1], [2], [3], [4, 5, 6]]
    assert found[-1]["parts"] == ["a", "b", "c"]


def test_a_driver_is_a_state_of_another_group_and_not_just_part_of_its_total():
    flows = "S => I: b*S*force; I -> S: I; U => V: b*U*I/(N+1); V -> U: V"
    found = arrows("S=9 I*=1 U=9 V*=1", "b=1", flows, "N=S+I force=V/(U+V)")
    assert [arrow["drivers"] for arrow in found] == [[3], [], [1], []]


def test_groups_that_all_mix_say_so_in_place_of_dotted_lines():
    first = network_of(Model(labelled(model_text(*ages()), flows=["Contact"])))["arrows"][0]
    assert (first["label"].split(), first["isDotted"]) == (["Contact", "(groups", "mix)"], False)


def test_groups_share_a_scale_only_if_they_count_the_same_thing():
    boxes = network_of(catalog()["leptospirosis-media"])["boxes"]
    assert [box["scale"] for box in boxes] == [0, 0, 0, 0, 1, 1, 2]
    people = model_text(*ages()).replace("{ initial", '{ unit = "people", initial')
    assert {box["scale"] for box in network_of(Model(people))["boxes"]} == {0}


def test_a_model_that_is_too_large_says_so():
    tree = live_flows(SimpleNamespace(scenario=own(*staged_model(100))))
    assert "With 100 compartments and 297 flows, this model is too large to draw" in words(tree)


def test_the_table_of_flows_gives_their_ends():
    view = next(equations.view(read_workspace({"scenario": {"model": "leptospirosis-media"}}))).tree
    table = next(node for node in nodes(view) if node[1].get("aria-label") == "Flows")
    head, births = [[words(cell) for cell in row[2:]] for row in nodes(table) if row[0] == "tr"][:2]
    assert (head[2:4], births[2:4]) == (["From", "To"], ["outside", "SH Unaware"])
