"""Markup as plain data, `[tag, attributes, *children]`. The page and the report both render it, always as text."""

import base64
import re
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any

import numpy as np
import orjson

Tree = Any
"""An element, a string, or None for nothing."""

SUBSCRIPT = re.compile(r"(?<=[^\W\d_])_([^\W_]+(?:,[^\W_]+)*)|(?<=\bR)(0)\b")
# Unicode has subscripts for only some letters, and none for capitals. Small capitals pass for them.
_SMALL = dict(
    zip(
        "0123456789,aehijklmnoprstuvxABCDEFGHIJKLMNOPRSTUVWYZ",
        "₀₁₂₃₄₅₆₇₈₉,ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓᴀʙᴄᴅᴇꜰɢʜɪᴊᴋʟᴍɴᴏᴘʀꜱᴛᴜᴠᴡʏᴢ",
        strict=True,
    )
)


def el(tag: str, *children: Tree, **attributes: Any) -> Tree:
    """`el("p.note", …)` is a paragraph of class note. In attribute names, `_` stands for `-`."""
    tag, *classes = tag.split(".")
    named = {name.strip("_").replace("_", "-"): value for name, value in attributes.items() if value is not None}
    return [tag, named | {"class": " ".join(classes)} if classes else named, *(each for each in children if each)]


def rich(text: str, tag: str = "span", **attributes: Any) -> Tree:
    """Text in which `μ_1` and `R0` get real subscripts, and backticks mark code."""
    children: list[Tree] = []
    for index, part in enumerate(text.split("`")):
        if index % 2:
            children.append(el("code", part))
            continue
        before, *pieces = SUBSCRIPT.split(part)
        children.append(before)
        for named, zero, after in zip(pieces[::3], pieces[1::3], pieces[2::3], strict=True):
            children += [el("sub", named or zero), after]
    return el(tag, *children, **attributes)


def flat(text: str) -> str:
    """For places that allow no markup, such as a menu."""
    return SUBSCRIPT.sub(lambda match: _lowered(match[1] or match[2]), text)


def _lowered(subscript: str) -> str:
    """A whole word, as in `birth_rate`, reads best as it was typed."""
    if sum(map(str.isalpha, subscript)) > 3:
        return f"_{subscript}"
    if all(letter in _SMALL for letter in subscript):
        return "".join(_SMALL[letter] for letter in subscript)
    return f"({subscript})"


def note(text: str) -> Tree:
    return rich(text, "p.note") if text else None


def table(caption: str, head: Sequence[Tree], rows: Iterable[Sequence[Tree]], kind: str = "numbers") -> Tree:
    def cell(tag: str, content: Tree, **attributes: Any) -> Tree:
        return rich(content, tag, **attributes) if isinstance(content, str) else el(tag, content, **attributes)

    body = [el("tr", cell("th", row[0], scope="row"), *(cell("td", each) for each in row[1:])) for row in rows]
    heading = el("thead", el("tr", *(cell("th", each, scope="col") for each in head)))
    whole = el(f"table.{kind}", heading, el("tbody", *body))
    return el("div.scroller", whole, role="region", aria_label=flat(caption), tabindex="0")


def button(label: str, action: str, value: object = None, kind: str = "plain", **attributes: Any) -> Tree:
    """`action` names an entry of assets/js/actions.js."""
    data = orjson.dumps(value).decode()
    return rich(label, f"button.{kind}", type="button", data_action=action, data_value=data, **attributes)


def menu(choices: Mapping[str, str], chosen: str, is_verbatim: bool = False, **attributes: Any) -> Tree:
    options = (el("option", text if is_verbatim else flat(text), value=value) for value, text in choices.items())
    return el("select", *options, value=chosen, **attributes)


def box(value: str, **attributes: Any) -> Tree:
    """As wide as its text, unless a style sheet says otherwise."""
    size = str(min(max(len(value), 3), 60) + 1)
    return el("input", type="text", value=value, size=size, autocomplete="off", spellcheck="false", **attributes)


def labelled(label: str, control: Tree) -> Tree:
    return el("label.field", rich(label), control)


def file_button(label: str, purpose: str, accept: str) -> Tree:
    return el("label.button", label, el("input.unseen", type="file", accept=accept, data_file=purpose))


def problem(field: str) -> Tree:
    """Where the page puts a message about this field."""
    return el("problem", field=field)


def slot(name: str) -> Tree:
    """Where a part goes that arrives later."""
    return el("slot", name=name)


def to_html(node: Tree) -> str:
    if isinstance(node, str):
        return escape(node)
    tag, attributes, *children = node
    opening = tag + "".join(
        f' {name}="{escape(value)}"' for name, value in attributes.items() if isinstance(value, str)
    )
    return f"<{opening}>" if tag == "img" else f"<{opening}>{''.join(map(to_html, children))}</{tag}>"


def _typed_array(value: Any) -> Any:
    """Plotly's compact form. Single precision is more than a screen can show."""
    if isinstance(value, np.generic):
        return value.item()
    packed = {"dtype": "f4", "bdata": base64.b64encode(value.astype("<f4").tobytes()).decode()}
    return packed | {"shape": ",".join(map(str, value.shape))} if value.ndim > 1 else packed


@np.errstate(all="ignore")
def to_json(value: object) -> bytes:
    return orjson.dumps(value, default=_typed_array)
