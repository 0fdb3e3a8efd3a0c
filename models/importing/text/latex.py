"""The LaTeX that equations are written in: what is layout, and what each command means."""

import re

from models.errors import InputError, quoted
from models.importing.text.spelling import LETTER, REST_OF_NAME, SPELLED_GREEK
from models.symbolic.parser import FUNCTIONS
from models.symbols import GREEK

FRACTION, OVER = "\\frac", "\\over"
_FONTS = r"\\(?:math(?:rm|it|bf|sf|tt|bb|cal|scr|normal)|text(?:rm|it|bf|normal)?|operatorname|boldsymbol|bm|[mh]box)"
_BRACED = r"\{(?:[^{}]|\{[^{}]{0,200}\}){0,200}+\}"
LAYOUT = (
    r"\\(?:left|right)\s*\.|\\[,;:! ()\[\]]|\\$"
    r"|\\(?:label|tag|hspace|vspace|phantom|(?:text)?color)\*?\s*\{[^{}]{0,200}\}"
    r"|\\(?:left|right|[bB]igg?[lr]?|(?:display|text)style|nonumber|notag|rm|it|bf|cal"
    r"|hfill|enspace|thinspace|(?:small|med|big)skip|mathop|(?:no)?limits)(?![A-Za-z])"
)
ENVIRONMENT = (
    r"\\begin\s*\{(?:array|alignat|alignedat)\*?\}(?:\[\w\])?\s*" + _BRACED + r"|\\(?:begin|end)\s*\{\w{1,30}\*?\}"
)
FONT = rf"{_FONTS}\s*\{{[^{{}}]{{0,200}}\}}"
_DOT_ABOVE = r"overset\s*\{\s*(?:[.·]|\\cdot|\\bullet)\s*\}"
_MARKS = rf"{_DOT_ABOVE}|(?:d?dot|(?:wide)?(?:hat|tilde)|bar|overline)(?![A-Za-z])"
ACCENT = rf"\\(?:{_MARKS})\s*(?:{_BRACED}|\\[A-Za-z]+|[^\W\d_])"
_STAR = r"(?:[*·]|\\ast\b|\\star\b)"
SUBSCRIPT = rf"\^(?:{_STAR}|\{{ ?{_STAR} ?\}})|_\s*(?:{_BRACED}|{FONT}|\\[A-Za-z]+|(?:{LETTER}|[0-9]){REST_OF_NAME})"

_SIGNS = {"cdot": "·", "times": "·", "ast": "·", "div": "/", "prime": "'", "%": "%", "emptyset": "∅", "varnothing": "∅"}
_SIGNS |= {"le": "<=", "leq": "<=", "leqslant": "<=", "ge": ">=", "geq": ">=", "geqslant": ">=", "lt": "<", "gt": ">"}
_SIGNS |= {
    "cdotp": "·",
    "over": OVER,
    "ne": "!=",
    "neq": "!=",
    "equiv": "=",
    "approx": "=",
    "coloneqq": "=",
    "colon": ":",
}
_SIGNS |= {"{": "{", "}": "}", "lbrace": "{", "rbrace": "}", "lbrack": "[", "rbrack": "]"}
_SIGNS |= dict.fromkeys(("to", "rightarrow", "longrightarrow"), "->")
_SIGNS |= dict.fromkeys(("frac", "dfrac", "tfrac", "cfrac"), FRACTION)
_LETTERS = {"partial": "d", "ell": "l"}
_REFUSED = {
    "sum": "a sum over an index cannot be read; write out its terms",
    "prod": "a product over an index cannot be read; write out its factors",
    "int": "an integral cannot be read: a model has ordinary differential equations only",
    "nabla": "a gradient cannot be read: a model has ordinary differential equations only",
    "xrightarrow": "write an arrow with its rate after it, as in `S -> I: beta*S*I`",
}


def meaning(command: str) -> tuple[str, str]:
    """The kind and the text of its token."""
    word = command[1:]
    if word in _SIGNS:
        return "sign", _SIGNS[word]
    if word in _LETTERS:
        return "name", _LETTERS[word]
    # `\betaSI` is what is left of `\beta SI` where spaces were lost.
    if word in FUNCTIONS or re.fullmatch(f"(?:var|up)?(?:{SPELLED_GREEK})(?:[A-Z][A-Za-z]*)?", word):
        return "name", word if word in GREEK else word.removeprefix("var").removeprefix("up")
    raise InputError(_REFUSED.get(word, f"the LaTeX command {quoted(command)} cannot be read"))


def accented(text: str) -> str:
    """`\\dot{S}` keeps its dot, and `\\hat{\\beta}` is named `beta_hat`."""
    text = re.sub(_DOT_ABOVE, "dot ", text)
    accent = re.split(r"[^a-z]", text[1:], maxsplit=1)[0]
    name = _letters(text[1 + len(accent) :])
    if accent.endswith("dot"):
        return name + "˙" * accent.count("d")
    return f"{name}_{accent.removeprefix('wide').replace('overline', 'bar')}"


def subscript(text: str) -> str:
    """A raised star counts as one: `S^*` is named `S_star`."""
    if text[0] == "^":
        return "star"
    letters = _letters(text.removeprefix("_")).replace(",", "_")
    if re.fullmatch(r"[tn][-+]1", letters):
        raise InputError("steps in discrete time cannot be read; write a rate of change, as in `dS/dt = …`")
    if not re.fullmatch(r"\w+", letters):
        raise InputError(f"a subscript may hold letters and digits, but is {quoted(letters)}")
    return letters


def _letters(text: str) -> str:
    return re.sub(rf"{_FONTS}|\\(?:rm|it|var|,)|[\\{{}}\s]", "", text)
