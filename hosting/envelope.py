"""Dash trusts the shape of a callback's request, so each is first held against the callback that it names."""

from typing import Any

from dash import Dash, Output
from flask import request

from models.errors import InputError


def check_envelope(app: Dash) -> None:
    if request.path != "/_dash-update-component" or request.method != "POST":
        return
    body = request.get_json(silent=True)
    name = body.get("output") if isinstance(body, dict) else None
    callback = app.callback_map.get(name, {}) if isinstance(name, str) else {}
    # A clientside callback is listed too, but has no function here.
    if "callback" not in callback or not _suits(body, callback):
        raise InputError("This is not a callback of this page.")


def _suits(body: Any, callback: dict[str, Any]) -> bool:
    changed = body.get("changedPropIds", [])
    return (
        isinstance(changed, list)
        and all(isinstance(name, str) for name in changed)
        and _all_fit(body.get("inputs", []), callback["inputs"])
        and _all_fit(body.get("state", []), callback["state"])
        and (callback["no_output"] or _outputs_fit(body.get("outputs"), callback["output"]))
    )


def _outputs_fit(sent: Any, outputs: Output | list[Output]) -> bool:
    if isinstance(outputs, Output):
        sent, outputs = [sent], [outputs]
    if not _all_fit(sent, [output.to_dict() for output in outputs]):
        return False
    # Dash also insists that the id of an output matches its pattern.
    return all(
        Output(each["id"], output.component_property) == output
        for entry, output in zip(sent, outputs, strict=True)
        for each in (entry if isinstance(entry, list) else [entry])
    )


def _all_fit(sent: object, declared: list[dict[str, Any]]) -> bool:
    return isinstance(sent, list) and len(sent) == len(declared) and all(map(_fits, sent, declared))


def _fits(sent: object, declared: dict[str, Any]) -> bool:
    """A pattern with ALL or ALLSMALLER stands for a list of properties, and any other id for one."""
    if '["ALL' in declared["id"]:
        return isinstance(sent, list) and all(_is_property(each, declared) for each in sent)
    return _is_property(sent, declared)


def _is_property(sent: object, declared: dict[str, Any]) -> bool:
    match sent:
        case {"id": str(name), "property": str(prop)}:
            is_known = name == declared["id"]
        case {"id": dict(keys), "property": str(prop)}:
            is_known = declared["id"].startswith("{") and all(isinstance(v, str | int | float) for v in keys.values())
        case _:
            return False
    # An output that several callbacks share has a suffix after @.
    return is_known and prop.partition("@")[0] == declared["property"]
