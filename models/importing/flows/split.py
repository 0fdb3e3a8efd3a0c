"""Right sides as flows."""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from models.deadline import check_deadline
from models.importing.flows.differences import open_matched, open_turnover, pair_written_out
from models.importing.flows.facts import Names
from models.importing.flows.fingerprints import PRIME
from models.importing.flows.joining import join_births, join_corrections, join_lost_births
from models.importing.flows.pairing import Ledger, by_key
from models.importing.flows.pieces import Opener, Piece, regrouped
from models.importing.flows.shares import find_deaths, pair_shares
from models.importing.flows.terms import Factor, Term, factored, gathered, quotient, spelled_out
from models.model_file import Flow, ModelFile
from models.symbolic.expression import Expression

_MOST_COMPARED = 30


class Arrow(NamedTuple):
    source: int | None
    target: int | None
    term: Term
    """Its sign is 1."""


def split_into_flows(changes: Mapping[str, Expression], file: ModelFile) -> list[Flow]:
    """Unmarked flows that add up to each state's right side. The flows of `file` are not read."""
    names = Names(file)
    sides = [changes.get(name, Expression("number", "0")) for name in names.states]
    ledger = Ledger(sides, names)
    _pair(ledger)
    arrows = _without_corrections(_arrows(ledger), names)
    if not _add_up(arrows, sides, names):
        # Better whole right sides than other equations than the user's.
        arrows = [Arrow(None, state, Term(1, (Factor(x, False, names.facts(x)),))) for state, x in enumerate(sides)]

    def place(arrow: Arrow) -> tuple[int, int]:
        """By state: what enters it from outside, what it passes on, what it loses."""
        return (arrow.target or 0, 0) if arrow.source is None else (arrow.source, 1 + (arrow.target is None))

    flows = []
    for source, target, term in sorted(arrows, key=place):
        ends = {key: names.states[end] for key, end in (("from", source), ("to", target)) if end is not None}
        flows.append(Flow.model_validate(ends | {"rate": str(term.size)}))
    return flows


def _pair(ledger: Ledger) -> None:
    ledger.expand(with_sums=False)
    join_corrections(ledger)
    join_births(ledger)
    ledger.pair_equals(with_tallies=False)
    ledger.expand(with_sums=True)
    ledger.pair_equals(with_tallies=False)
    is_death = find_deaths(ledger)
    ledger.pair_sums(is_death)
    ledger.pair_equals(with_tallies=True)
    pair_written_out(ledger, is_death)
    open_matched(ledger)
    open_turnover(ledger)
    ledger.expand(with_sums=True)
    ledger.pair_equals(with_tallies=True)
    pair_shares(ledger, is_death)
    join_lost_births(ledger)
    ledger.pair_equals(with_tallies=True, from_any=True)


def _add_up(arrows: list[Arrow], sides: list[Expression], names: Names) -> bool:
    owed = [names.facts(side).fingerprint for side in sides]
    for source, target, term in arrows:
        for end, sign in ((source, 1), (target, -1)):
            if end is not None:
                owed[end] += sign * names.facts(term.size).fingerprint
    return not any(each % PRIME for each in owed)


def _arrows(ledger: Ledger) -> list[Arrow]:
    roots = by_key(ledger.roots, lambda root: root.state)

    def written(pieces: list[Piece], sign: int) -> list[Term]:
        check_deadline()
        chosen = [{piece for piece in pieces if piece.term.sign == side} for side in (1, -1)]
        terms = [t for some in chosen if some for r in roots[pieces[0].state] for t in regrouped(r, some, ledger.names)]
        return [Term(sign * term.sign, term.factors) for term in terms]

    def length(terms: list[Term]) -> tuple[int, int, int]:
        return sum(term.sign < 0 for term in terms), len(terms), sum(len(str(term.size)) for term in terms)

    arrows = []
    leaves = [leaf for root in ledger.roots for leaf in root.leaves() if not leaf.is_spent and leaf.term.fingerprint]
    for (state, partner), pieces in by_key(leaves, lambda leaf: (leaf.state, leaf.partner)).items():
        terms = written(pieces, 1)
        if partner is not None and (mirror := ledger.mirrors[partner, state]):
            # Of two that are as short, the one that needed fewer brackets opened is the user's own.
            options = [terms, written(mirror, -1)]
            terms = min(options[::-1] if mirror[0].depth < pieces[0].depth else options, key=length)
        for term in terms:
            source, target = (partner, state) if term.sign > 0 else (state, partner)
            arrows.append(Arrow(source, target, Term(1, term.factors)))
    return arrows


def _without_corrections(arrows: list[Arrow], names: Names) -> list[Arrow]:
    """`beta*x*S*I` from I to S is no flow of its own, but lessens `beta*S*I` from S to I."""
    between: dict[tuple[int | None, int | None], list[Arrow]] = {}
    for arrow in arrows:
        between.setdefault((arrow.source, arrow.target), []).append(arrow)
    opener = Opener(names)

    @cache
    def parts(arrow: Arrow) -> list[Arrow]:
        opener.expand(piece := Piece(arrow.target or 0, arrow.term), with_sums=True)
        return [arrow._replace(term=leaf.term) for leaf in piece.leaves()][:_MOST_COMPARED]

    def lessens(back: Arrow, forward: Arrow) -> bool:
        if back.source is None or forward.term.needs & ~back.term.needs:
            return False
        return any(_lessens(back, each, names) for each in (forward, *parts(forward)))

    lessened: dict[Arrow, list[Arrow]] = {}
    absorbed = set()
    for back in arrows:
        check_deadline()
        for forward in between.get((back.target, back.source), [])[:_MOST_COMPARED]:
            if forward not in absorbed and back not in lessened and lessens(back, forward):
                lessened.setdefault(forward, []).append(back)
                absorbed.add(back)
                break

    def net(arrow: Arrow) -> Arrow:
        terms = [arrow.term, *(Term(-1, back.term.factors) for back in lessened[arrow])]
        options = [gathered(each, names) for each in (terms, [spelled_out(term, names) for term in terms])]
        term = min(options, key=lambda each: len(str(each.size)))
        ends = (arrow.source, arrow.target)[:: term.sign]
        return Arrow(ends[0], ends[1], Term(1, term.factors))

    return [net(arrow) if arrow in lessened else arrow for arrow in arrows if arrow not in absorbed]


def _lessens(back: Arrow, forward: Arrow, names: Names) -> bool:
    if back.source is None or not forward.term.needs or forward.term.needs & ~back.term.needs:
        return False
    first, second = (spelled_out(arrow.term, names) for arrow in (forward, back))
    extra = quotient(second.where(reads_states=True), first.where(reads_states=True), names)
    if forward.source is not None:
        is_multiple = quotient(second, first, names) is not None and second.coefficient <= first.coefficient
        needs_both = all(forward.term.needs >> end & 1 for end in (forward.source, back.source))
        return bool(needs_both and extra and (extra.reads or is_multiple))
    # Without a common constant, they are a birth and a death.
    shared, rests = factored([term.where(reads_states=False) for term in (first, second)])
    is_related = shared.fingerprint != 1 or rests[0].fingerprint == rests[1].fingerprint
    return bool(extra and extra.reads and is_related)
