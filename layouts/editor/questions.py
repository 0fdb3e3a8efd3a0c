"""What is asked under the editor: values that are missing, who is infected, and which flows infect."""

from layouts.live.verdict import r0_text
from layouts.markup import Tree, button, el, flat, rich
from layouts.naming import in_words
from models.analysis.basis import Basis
from models.analysis.equilibria import Rest
from models.importing.edit import Blank, Edit
from models.model import Model
from models.per_head import concerns_infection, per_head_warning
from models.scenario import preset_scenario

_MOST_FLOWS, _MOST_UNFOLDED = 300, 3
_LONGEST_RATE = 40
_LONGEST_LETTERS = 5
_MOST_NAMED = 4


def blanks(edit: Edit) -> Tree:
    model = edit.converted.model
    values = _group("Values", [_box(model, blank, "") for blank in edit.parameters])
    starts = _group("Start", [_box(model, blank, "(0)") for blank in edit.starts])
    return el("div.questions", values, starts) if values or starts else None


def marks(edit: Edit, is_proposed: bool, is_folded: bool) -> Tree:
    model = edit.converted.model
    origin = (
        "Your own ticks, in place of the proposal:"
        if edit.is_ticked
        else "Proposed from the structure: change any tick, and"
    )
    proposed = f"{origin} Apply to confirm." if is_proposed else ""
    ticks = el(
        "div.questions",
        _group("Infected", [_state(model, name) for name in model.states], proposed),
        _group("Infections", _flows(model) or [el("span.note", "No flow leads into an infected state.")]),
    )
    return el("details", el("summary", "Infected states and infections"), ticks) if is_folded else ticks


def _group(title: str, members: list[Tree], aside: str = "") -> Tree:
    if not members:
        return None
    listed = el("div", *members, aside and el("span.note.proposed", aside))
    return el("div.question", el("b", title), listed, role="group", aria_label=title, key=title)


def _box(model: Model, blank: Blank, ending: str) -> Tree:
    name = model.symbol(blank.name) + ending
    box = el(
        "input",
        type="text",
        name=blank.name,
        value=blank.typed,
        placeholder="0" if ending else "?",
        data_blank="start" if ending else "value",
        aria_label=f"Value of {flat(name)}",
        aria_invalid=str(bool(blank.problem)).lower(),
        autocomplete="off",
        spellcheck="false",
        maxlength="200",
    )
    return el("label.blank", rich(name, "i.symbol", title=blank.name), "=", box, key=blank.name)


def _tick(kind: str, name: str, is_ticked: bool, label: str, *shown: Tree, title: str) -> Tree:
    box = el("input", type="checkbox", name=name, checked=is_ticked, data_mark=kind, aria_label=label)
    return el("label.mark-tick" + (".ticked" if is_ticked else ""), box, el("span", *shown), title=title, key=name)


def _short(model: Model, state: str | None) -> Tree:
    if state is None:
        return None
    symbol = model.symbol(state)
    return rich(symbol, "i.symbol") if len(symbol) <= _LONGEST_LETTERS else el("span.words", in_words(symbol))


def _state(model: Model, name: str) -> Tree:
    state, symbol = model.file.states[name], model.symbol(name)
    label = f"{flat(symbol)} is infected"
    return _tick("infected", name, state.infected, label, _short(model, name), title=state.label or name)


def _flows(model: Model) -> list[Tree]:
    """Only a flow into an infected state can be an infection. Those from another infected state seldom are."""
    flows, infected = model.file.flows, {name for name, state in model.file.states.items() if state.infected}
    able = [index for index, flow in enumerate(flows) if flow.target in infected]
    if len(able) > _MOST_FLOWS:
        return [el("span.note", f"{sum(flow.infection for flow in flows)} of {len(able)} flows, too many to list.")]
    likely = [_flow(model, index) for index in able if flows[index].source not in infected]
    others = [index for index in able if flows[index].source in infected]
    ticks = [_flow(model, index) for index in others]
    if len(others) <= _MOST_UNFOLDED or any(flows[index].infection for index in others):
        return likely + ticks
    return [*likely, el("details", el("summary", f"{len(others)} flows among the infected"), el("div", *ticks))]


def _flow(model: Model, index: int) -> Tree:
    flow = model.file.flows[index]
    path = " → ".join(model.symbol(end) if end else "" for end in (flow.source, flow.target)).strip()
    rate = flow.rate if len(flow.rate) <= _LONGEST_RATE else flow.rate[:_LONGEST_RATE] + "…"
    has_twin = sum((each.source, each.target) == (flow.source, flow.target) for each in model.file.flows) > 1
    shown = _short(model, flow.source), " → ", _short(model, flow.target), el("small", rate) if has_twin else None
    label = f"{flat(path)}, at {rate}, is an infection"
    return _tick("infections", str(index), flow.infection, label, *shown, title=flow.rate)


def warnings(edit: Edit) -> list[str]:
    """Slips that leave a model valid, and its curves meaningless."""
    model = edit.converted.model
    found = [per_head_warning(model)] if edit.converted.kind == "text" or concerns_infection(model) else []
    infected = model.equations.infected
    if edit.starts and edit.is_complete and infected and not preset_scenario(model).start[infected].any():
        found.append("Nobody is infected at the start, so the curves will show no outbreak.")
    return list(filter(None, found))


def unfinished(edit: Edit) -> Tree:
    """What has to be filled in before anything can be run."""
    model, missing = edit.converted.model, edit.converted.missing
    for blank in (*edit.parameters, *edit.starts):
        if blank.problem:
            return rich(f"{model.symbol(blank.name)}: {blank.problem}", "p.problem")
    names = [model.symbol(name) for name in missing]
    if len(names) > _MOST_NAMED:
        names = [f"{len(names)} values"]
    names += ["the start"] * edit.lacks_start
    listed = " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
    return rich(f"Fill in {listed} to get R_0.", "p.warning")


def ready(model: Model, rest: Rest) -> Tree:
    """With the R0 that Apply would give."""
    # The slip is among the warnings already.
    slip = per_head_warning(model) if concerns_infection(model) else ""
    about = rest.r0_note.replace(slip, "").strip()
    if rest.r0 is None:
        return rich(about, "p")
    about += " It leaves out the pulses." if model.file.pulses else ""
    is_plain = rest.basis is Basis.EQUILIBRIUM and not model.equations.uses_time and not model.file.pulses
    return el(
        "p",
        el("b.edit-r0", rich("R_0", "i.symbol"), f" = {r0_text(rest.r0)}", data_testid="edit-r0"),
        button("Run it, with sliders →", "apply-source", kind="link"),
        None if is_plain else rich(about, "small.note"),
    )


def running(model: Model) -> Tree:
    if not model.parameters:
        return el("p", "This model is running.")
    # Unless the file has chosen its levers, the diagram to see first is over a rate of infection.
    levers = [name for name, parameter in model.file.parameters.items() if parameter.lever]
    rates = [each.rate for each in model.equations.transfers if each.infection]
    infecting = [model.parameters[index] for index in sorted(model.equations.graph.leaves(rates, "p"))]
    onward = button("See the bifurcation diagram →", "bifurcation", levers or infecting, "link")
    return el("p", "This model is running, and its sliders are live. ", onward)
