"""The equations and the parameter table as a LaTeX document."""

from layouts.formulas import Typesetter
from models.scenario import Scenario
from models.symbols import GREEK

_LATIN_LOOKALIKES = dict(zip("ΑΒΕΖΗΙΚΜΝΡΤΧ", "ABEZHIKMNPTX", strict=True))
_SYMBOLS = {letter: _LATIN_LOOKALIKES.get(letter, f"\\{name} ") for name, letter in GREEK.items()}
_SYMBOLS |= {"−": "-", "×": r"\times ", "·": r"\cdot ", "∗": "*", "\u2062": r"\,", "±": r"\pm "}
_SYMBOLS |= {"≤": r"\le ", "≥": r"\ge ", "≠": r"\ne ", "←": r"\leftarrow ", "⌊": r"\lfloor ", "⌋": r"\rfloor "}
_SPECIALS = {letter: f"\\{letter}" for letter in "#$%&_{}"} | {"\n": " ", "\r": " ", "[": "{[}", "]": "{]}", "*": "{*}"}
_SPECIALS |= {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
_SPECIALS |= {"<": r"\textless{}", ">": r"\textgreater{}", "\xa0": "~"}
_TEXT = str.maketrans(_SPECIALS | {letter: f"${command}$" for letter, command in _SYMBOLS.items()})
_FORMS = {
    "mfrac": r"\frac{{{}}}{{{}}}",
    "msqrt": r"\sqrt{{{}}}",
    "msub": "{}_{{{}}}",
    "msup": "{{{}}}^{{{}}}",
    "mtr": "{} & {}",
    "fence": r"\left({}\right)",
}
_TERMS_PER_LINE = 4


def escaped(text: str) -> str:
    return text.translate(_TEXT)


class LaTeX(Typesetter):
    def token(self, kind: str, text: str) -> str:
        if text in _SYMBOLS:
            return _SYMBOLS[text]
        if kind in ("mn", "mo"):
            return text.replace("−", "-")
        return text if len(text) == 1 and text.isascii() and text.isalpha() else rf"\text{{{escaped(text)}}}"

    def join(self, kind: str, *parts: str) -> str:
        if kind == "cases":
            return r"\begin{cases}" + r" \\ ".join(parts) + r"\end{cases}"
        return " ".join(parts) if kind == "mrow" else _FORMS[kind].format(*parts)


def latex_document(scenario: Scenario) -> str:
    model = scenario.model
    typeset, lines = LaTeX(model), []
    for state in model.states:
        terms = typeset.change(state)
        rows = (" ".join(terms[first : first + _TERMS_PER_LINE]) for first in range(0, len(terms), _TERMS_PER_LINE))
        lines.append(f"{typeset.derivative(state)} &= " + " \\notag \\\\\n  &\\quad ".join(rows))
    lines += [f"{typeset.name(name)} &= {typeset(part)}" for name, part in model.derived.items()]
    lines += [" ".join(["&", when, *moves]) for when, moves in typeset.pulses()]
    table = [
        rf"${typeset.name(name)}$ & {escaped(each.label)} & {scenario.values[name]:.6g} & {escaped(each.unit)} \\"
        for name, each in model.file.parameters.items()
    ]
    return "\n".join(
        [
            r"\documentclass{article}",
            r"\usepackage{amsmath}",
            r"\begin{document}",
            rf"\section*{{{escaped(model.name)}}}",
            escaped(model.file.citation),
            r"\begin{align}",
            " \\\\\n".join(lines),
            r"\end{align}",
            r"\begin{tabular}{llrl}",
            r"Symbol & Meaning & Value & Unit \\ \hline",
            *table,
            r"\end{tabular}",
            "\\end{document}\n",
        ]
    )
