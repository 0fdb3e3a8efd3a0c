"""Braces that only group in LaTeX. Kept as brackets, they would make `{S_h}(t)` and `S{(t)}` products with t."""

from models.importing.text.latex import FRACTION, OVER
from models.importing.text.tokens import CLOSING, OPENING, Token, mistake
from models.symbolic.parser import FUNCTIONS


def without_idle_braces(run: list[Token]) -> list[Token]:
    """Those around one name or one bracket, and those that fill a bracket, unless they hold an argument."""
    run = _with_fractions(run)
    texts, ends = [token.text for token in run] + [""], _ends(run)
    arguments = {start for start in ends if texts[start - 1] in ("^", "]", FRACTION, *FUNCTIONS)}
    arguments |= {end + 1 for start, end in ends.items() if texts[start - 1] == FRACTION}
    idle: set[int] = set()
    for start, end in ends.items():
        if texts[start] + texts[end] == "{}" and start not in arguments:
            holds_one = ends.get(start + 1) == end - 1 or (end == start + 2 and run[start + 1].kind == "name")
            if holds_one or (texts[start - 1] in ("(", "[") and ends.get(start - 1) == end + 1):
                idle |= {start, end}
    return [token for index, token in enumerate(run) if index not in idle]


def _ends(run: list[Token]) -> dict[int, int]:
    """Where each bracket closes."""
    ends, starts = {}, []
    for index, token in enumerate(run):
        if token.text in OPENING:
            starts.append(index)
        elif token.text in CLOSING and starts:
            ends[starts.pop()] = index
    return ends


def _with_fractions(run: list[Token]) -> list[Token]:
    """`{a \\over b}` as `{\\frac{a}{b}}`."""
    starts, overs = [], {}
    for index, token in enumerate(run):
        if token.text == "{":
            starts.append(index)
        elif token.text == "}" and starts:
            starts.pop()
        elif token.text == OVER:
            if not starts or starts[-1] in overs:
                raise mistake([token], "write a fraction as `\\frac{a}{b}` or `a/b`")
            overs[starts[-1]] = index
    ends = _ends(run)
    signs: dict[int, list[str]] = {}
    for start, over in overs.items():
        signs |= {start: ["{", FRACTION, "{"], over: ["}", "{"], ends.get(start, -1): ["}", "}"]}
    return [token._replace(text=text) for index, token in enumerate(run) for text in signs.get(index, [token.text])]
