"""What each statement of a text is. Its expressions stay tokens until all the names are known."""

import re
from dataclasses import dataclass, field

from models import limits
from models.deadline import check_deadline
from models.errors import InputError, Span, quoted, unknown
from models.importing.text.arrows import Arrow, Timed, read_arrow, read_pulse
from models.importing.text.braces import without_idle_braces
from models.importing.text.labels import with_labels
from models.importing.text.latex import FRACTION
from models.importing.text.lines import is_pulse, runs_of, split_at
from models.importing.text.tokens import Token, blaming, mistake, span_of, tokens_of, written
from models.symbolic.parser import COMPARISONS

_WORDED = re.compile(r"\s*+(name|description|citation|time[_ ]unit|unit)\s*+:(?!=)([^#]*)", re.IGNORECASE)
_SETTINGS = ("infected", "horizon", "name", "description", "citation", "time_unit")
_CHANGE = re.compile(r"d ?(\w+) (?:/ )?d ?t|d (?:/ )?d ?t (\w+)|(\w+) (?:\^ )?'|d(\w+?)_?dt")
_SIGNS_ONLY = re.compile(r"(?:(?:\w++(?:\(0\))?(?:,|>=?0(?:,|and|$))))++(?<=0)")
"""As in `S(0) > 0, I(0) >= 0`."""
_NAME = r"[^\W\d]\w*+(?: \( t \))?"
_SUM = rf"{_NAME}(?: \+ {_NAME})+"
_TOTAL = re.compile(f"{_SUM} = {_NAME}")
"""As in `S + I + R = N`."""
_FORMS = "`dS/dt = …`, `S -> I: …`, `beta = 0.3` or `S(0) = 990`"


@dataclass(frozen=True)
class Assignment:
    name: Token
    right: list[Token]
    arguments: tuple[str, ...] = ()
    """As in `f(S, I) = …`."""


@dataclass
class Statements:
    changes: list[Assignment] = field(default_factory=list)
    arrows: list[Arrow] = field(default_factory=list)
    definitions: list[Assignment] = field(default_factory=list)
    starts: list[Assignment] = field(default_factory=list)
    pulses: list[Timed] = field(default_factory=list)
    settings: dict[str, list[Token]] = field(default_factory=dict)

    def check(self) -> None:
        if self.changes and self.arrows:
            raise InputError("a text has equations or arrows, not both")
        for words, found, most in (
            ("arrows", self.arrows, limits.FLOWS),
            ("definitions", self.definitions, limits.PARAMETERS + limits.DERIVED),
            ("starts", self.starts, limits.STATES),
            ("pulses", self.pulses, limits.PULSES),
        ):
            if len(found) > most:
                raise InputError(f"a text may have at most {most:,} {words}")

    def expressions(self) -> list[list[Token]]:
        sides = [each.right for each in (*self.changes, *self.definitions, *self.starts)]
        sides += [arrow.right for arrow in (*self.arrows, *(pulse.arrow for pulse in self.pulses))]
        sides += [time for pulse in self.pulses for times in pulse.times.values() for time in times]
        # In the order of the text, and once only where `a = b = 1` has one for two names.
        return sorted({side[0]: side for side in sides}.values(), key=lambda side: side[0].span)


def read_statements(text: str, notes: list[str]) -> Statements:
    found, lines = Statements(), []
    is_latex = bool(re.search(r"^[^#\n\\]*+\\[A-Za-z]", text, re.MULTILINE))
    for number, line in enumerate(re.split(r"\r\n?|\n", text.replace("\ufeff", " ")), 1):
        if worded := _WORDED.match(line):
            key = Token("name", worded[1].lower(), Span(number, *worded.span(1)))
            words = Token("words", worded[2].strip(), Span(number, *worded.span(2)))
            _add_setting(found, key._replace(text="time_unit") if "unit" in key.text else key, [words])
        else:
            lines.append(tokens_of(line, number, is_latex))
    if not any(token.text in ("=", "->") for line in lines for token in line):
        raise _no_equations(lines, "this is not valid TOML or SBML, and it has")
    runs = [without_idle_braces(_bounded(run)) for run in runs_of(lines, notes)]
    # Once more, as `{S^h}` holds one name only now.
    for run in map(without_idle_braces, with_labels(runs, notes)):
        check_deadline()
        if _SIGNS_ONLY.fullmatch("".join(token.text for token in run)):
            notes.append(f"Line {run[0].span.line} gives no value, and was left out.")
            continue
        with blaming(run):
            _add(found, run)
            found.check()
    if not found.changes and not found.arrows:
        if name := next((each.name for each in found.definitions if re.match("d[A-Z]", each.name.text)), None):
            raise mistake([name], f"for a rate of change, write `{name.text}/dt = …` in place of `{name.text} = …`")
        raise _no_equations(lines, "the text has")
    return found


def _bounded(run: list[Token]) -> list[Token]:
    # What follows `a = b =` is read once for each name.
    if len(run) * max(1, sum(token.text == "=" for token in run)) > limits.EXPRESSION_CHARACTERS:
        raise mistake(run, "the statement is too long; give a part of it a name, on a line of its own")
    return run


def _no_equations(lines: list[list[Token]], opening: str) -> InputError:
    message = f"{opening} no equation such as `dI/dt = beta*S*I - gamma*I`, nor an arrow such as `I -> R: gamma*I`"
    return InputError(message, "source", next((span_of(line) for line in lines if line), None))


def _add(found: Statements, run: list[Token]) -> None:
    texts = [token.text for token in run]
    if is_pulse(run):
        found.pulses.append(read_pulse(run))
    elif "->" in texts:
        found.arrows.append(read_arrow(run))
        _check_rate(found.arrows[-1].right)
    elif texts[1:2] == [":"] and "=" not in texts:
        _add_setting(found, run[0]._replace(text=texts[0].lower()), run[2:])
    elif "=" in texts:
        *lefts, right = split_at(run, "=")
        if not lefts:
            raise mistake(run, "`=` is inside a bracket; close the bracket, or to compare, write `==`")
        if not right or not all(lefts):
            raise mistake(run, "`=` needs something on each side")
        if _TOTAL.fullmatch(" ".join(texts)):
            lefts, right = [right], lefts[0]
        for left in lefts:
            _add_assignment(found, left, right, left is lefts[0])
    else:
        hint = ". If it is the lower half of a fraction, join the two with `/`" if found.changes else ""
        raise mistake(
            run, f"{quoted(written(run))} is not a statement such as {_FORMS}; a comment starts with `#`{hint}"
        )


def _check_rate(tokens: list[Token]) -> None:
    """As in `dN/dt = Λ - μN - dI ≤ Λ - μN`, or in `…, t ≠ nT`."""
    before, *after = split_at(tokens, *COMPARISONS)
    if after:
        advice = "leave it out, or write `if(t < 30, a, b)`, or for a jump `pulse at 30: S -> V: 0.2*S`"
        raise mistake(tokens[len(before) :], f"this comparison would make the whole rate 1 or 0; {advice}")


def _add_setting(found: Statements, key: Token, value: list[Token]) -> None:
    if key.text not in _SETTINGS:
        raise mistake([key], f"{unknown('setting', key.text, _SETTINGS)} (a value takes `=`, and a comment `#`)")
    if key.text in found.settings:
        raise mistake([key], f"`{key.text}:` is given twice, first on line {found.settings[key.text][0].span.line}")
    if not value or not value[0].text:
        raise mistake([key], f"`{key.text}:` needs something after it")
    found.settings[key.text] = value


def _add_assignment(found: Statements, left: list[Token], right: list[Token], is_first: bool) -> None:
    kept = [token for token in left if token.text not in ("{", "}", FRACTION)]
    shape = " ".join(token.text for token in kept).replace("[", "(").replace("]", ")")[: 4 * limits.NAME_CHARACTERS]
    if change := _CHANGE.fullmatch(re.sub(r" \( t \)| [()]|^\( ", "", shape)):
        name = change[change.lastindex or 0]
        if name[0].isalpha():
            token = next(token for token in kept[change.lastindex == 2 :] if name in token.text)
            found.changes.append(Assignment(token._replace(text=name), right))
            _check_rate(right)
            return
    if kept and kept[0].kind == "name":
        if re.fullmatch(r"\w+ \( (?:t_?)?0(?:\.0*)? \)", shape):
            found.starts.append(Assignment(kept[0], right))
            return
        if re.fullmatch(r"\w+(?: \( [^\W\d]\w*(?: , [^\W\d]\w*)* \))?", shape):
            found.definitions.append(Assignment(kept[0], right, tuple(token.text for token in kept[2:-1:2])))
            return
    raise mistake(left, _unreadable_left(shape, written(left), is_first))


def _unreadable_left(shape: str, left: str, is_first: bool) -> str:
    if re.match(r"(?:\^ \w+ )?(?:D\w*|d) \^ [^\W\d]\w* \w", shape):
        return "a fractional derivative cannot be read; for the order 1, write `dS/dt = …`"
    if "' '" in shape or shape.startswith("d ^"):
        return "a higher derivative cannot be read; write it as equations of the first order"
    if "^ + )" in shape:
        return "write a jump as a pulse, as in `pulse every 365: S -> V: 0.2*S`"
    if is_first and re.fullmatch(_SUM, shape):
        return f"{quoted(left)} cannot be given a value; name it, as in `N = S + I + R`, and give each state its start"
    if re.fullmatch(r"\w+ \( [tn] \+ \w+ \)", shape):
        return "steps in discrete time cannot be read; write a rate of change, as in `dS/dt = …`"
    if re.fullmatch(r"d ?\w+ (?:/ )?d ?\w+", shape):
        return "time must be called `t`, as in `dS/dt`"
    if not is_first:
        return f"{quoted(left)} stands between two `=`; keep one side, or put a comma between two statements"
    return f"{quoted(left)} cannot stand before `=`; a statement is such as {_FORMS}"
