"""The spellings of one name: β, 𝛽, `beta` and `\\beta`."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from models.symbols import GREEK

SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓᵦᵧᵨᵩᵪ"
SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻᵅᵝᵞᵟᶿ"
LETTER = rf"[^\W\d_{SUBSCRIPTS}{SUPERSCRIPTS}¼½¾]"
REST_OF_NAME = rf"(?:{LETTER}|[0-9\u0300-\u036f˙]|_++(?={LETTER}|[0-9]))*+"
SPELLED_GREEK = "|".join(sorted(GREEK, key=len, reverse=True))
_LOOKALIKES = {
    "-": "−–—‐‑‒﹣",
    "·": "⋅×∙•∗⨯",
    "/": "÷∕⁄",
    "'": "′’ʹ´",
    "=": "≡≈≔",
    "→": "⟶⇒⟹➔➝➞↦",
    "≤": "⩽≦",
    "≥": "⩾≧",
    "^": "ˆ",
    " ": "\u200b\u200c\u200d\u200e\u200f\u2060\u2061\u2062\ufeff\xad",
    "d": "∂ⅆ",
    "Δ": "∆",
    "ε": "ɛ∊",
    "γ": "ɣ",
    "φ": "ɸ",
}
_PLAIN = {other: plain for plain, others in _LOOKALIKES.items() for other in others}


@lru_cache(maxsize=4096)
def _plain_character(character: str) -> str:
    if character in SUBSCRIPTS or character in SUPERSCRIPTS:
        return character
    usual = unicodedata.normalize("NFKC", character)
    return _PLAIN.get(character) or (_PLAIN.get(usual, usual) if len(usual) == 1 else character)


def plain_characters(text: str) -> str:
    """One character for each, so that a place in the result is the same place in the text."""
    return text if text.isascii() else "".join(map(_plain_character, text))


@lru_cache(maxsize=4096)
def key_of(name: str) -> str:
    """The same for a Greek letter and for its English spelling."""
    return re.sub(SPELLED_GREEK, lambda match: GREEK[match[0]], name)


def loose_key_of(name: str) -> str:
    """Also the same with and without a subscript's mark, which a PDF loses."""
    return key_of(name).replace("_", "")


def declared_spelling(typed: str, names: Iterable[str]) -> str:
    """The name that was meant by `β₁`, `beta1` or `\\beta_{1}`. What fits none, or several, comes back as typed."""
    names = list(names)
    if typed in names:
        return typed
    for key in (key_of, loose_key_of):
        found = [name for name in names if key(plain_name(name)) == key(plain_name(typed))]
        if len(found) == 1:
            return found[0]
    return typed


def plain_name(typed: str) -> str:
    """Without LaTeX, and with `_` before a subscript."""
    marked = re.sub(f"[{SUBSCRIPTS}]+", r"_\g<0>", plain_characters(typed))
    marked = re.sub(r"\^\{?\*", "_star", marked).replace("^", "_")
    return re.sub(r"\\var|[\\{}$]", "", unicodedata.normalize("NFKC", marked)).replace(",", "_")


def merged_variants(text: str) -> list[str]:
    """Notes for a text with both shapes of a letter, which its author may have meant as two names."""
    shapes = [("φ", "ϕ"), ("ε", "ϵ"), ("θ", "ϑ"), ("𝜑", "𝜙"), ("𝜀", "𝜖")]
    shapes += [(f"\\{name}", f"\\var{name}") for name in ("phi", "epsilon", "theta", "rho", "sigma", "pi", "kappa")]
    return [f"`{one}` and `{other}` were read as one letter." for one, other in shapes if one in text and other in text]
