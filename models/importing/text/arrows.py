"""Arrows such as `S -> I: beta*S*I`, and the pulses that move an amount along one."""

from collections import Counter
from dataclasses import dataclass

from models.errors import quoted
from models.importing.text.lines import split_at
from models.importing.text.tokens import Token, mistake, written


@dataclass(frozen=True)
class Arrow:
    source: Token | None
    target: Token | None
    right: list[Token]


@dataclass(frozen=True)
class Timed:
    """A pulse: its times by the word before them, and what it moves."""

    times: dict[str, list[list[Token]]]
    arrow: Arrow


def read_arrow(run: list[Token]) -> Arrow:
    ends, *rest = split_at(run, ":")
    sides = split_at(ends, "->")
    if len(rest) != 1 or not rest[0] or len(sides) != 2:
        raise mistake(run, "write one arrow and then its rate, as in `S -> I: beta*S*I`")
    # What is on both sides, as in `S + I -> 2 I`, does not move.
    before, after = map(_counted, sides)
    moved = [list((before - after).elements()), list((after - before).elements())]
    if not any(moved) or max(map(len, moved)) > 1:
        raise mistake(ends, "an arrow goes from one state to another; leave out one end for an inflow or an outflow")
    source, target = (next((token for token in ends if token.text in names), None) for names in moved)
    return Arrow(source, target, rest[0])


def _counted(side: list[Token]) -> Counter[str]:
    counts: Counter[str] = Counter()
    if written(side) not in ("", "0", "∅", "Ø"):
        for term in split_at(side, "+"):
            if not term or term[-1].kind != "name" or written(term[:-1]) not in ("", "2", "2*"):
                raise mistake(term or side, f"{quoted(written(term or side))} is not the name of a state")
            counts[term[-1].text] += 2 if term[:-1] else 1
    return counts


def read_pulse(run: list[Token]) -> Timed:
    when = split_at(run, ":")[0]
    clauses: dict[str, list[Token]] = {}
    forms = "write a pulse as `pulse at 30, 60: S -> V: 0.2*S` or `pulse every 365 from 30 until 1000: -> I: 5`"
    for token in when[1:]:
        if token.text in ("at", "every", "from", "until"):
            word = "at" if token.text == "from" else token.text
            if word in clauses:
                raise mistake([token], forms)
            clauses[word] = []
        elif token.kind == "number" and token.span.end - token.span.start > len(token.text) > 3:
            raise mistake([token], "put commas between the times of a pulse, and no spaces in a number")
        elif clauses:
            clauses[word].append(token)
        else:
            raise mistake([token], forms)
    times = {word: split_at(tokens, ",", "and") for word, tokens in clauses.items()}
    moved = run[len(when) + 1 :]
    is_clear = all(all(each) and (word == "at" or len(each) == 1) for word, each in times.items())
    repeats = not {"from", "until"}.isdisjoint(token.text for token in when)
    if not times or not is_clear or (repeats and "every" not in times) or "->" not in (each.text for each in moved):
        raise mistake(run, forms)
    return Timed(times, read_arrow(moved))
