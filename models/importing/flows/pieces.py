"""Terms taken apart one bracket at a time, and put together again as far as their parts share a fate."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from models.deadline import check_deadline
from models.importing.flows.facts import Names, States
from models.importing.flows.terms import ONE, Summand, Term, sum_of, summands, term_of
from models.symbolic.expression import Expression

MOST_PARTS = 250
"""Of one term. A product of many sums is left whole."""
_MOST_PIECES = 40_000
_DEEPEST = 40


class Bracket(NamedTuple):
    """A factor that is a sum. `term` has the derived names that hid it spelled out."""

    term: Term
    place: int
    parts: list[Summand]

    @property
    def others(self) -> Term:
        return self.term.with_factor(self.place, Term(1, ()))

    @property
    def is_difference(self) -> bool:
        return len({sign for sign, _ in self.parts}) == 2


@dataclass(eq=False)
class Piece:
    state: int
    term: Term
    depth: int = 0
    bracket: Bracket | None = None
    parts: list["Piece"] = field(default_factory=list)
    """One for each part of the bracket, once that is opened."""
    partner: int | None = None
    """The state at the other end of its flow."""
    is_spent: bool = False
    """Whether it needs no flow of its own, as other pieces stand for it."""

    @property
    def own(self) -> States:
        return 1 << self.state

    @property
    def can_leave(self) -> bool:
        """Whether it vanishes with its state, as a flow out of that state must."""
        return bool(self.term.needs & self.own)

    def leaves(self) -> Iterator["Piece"]:
        if not self.parts:
            yield self
        for part in self.parts:
            yield from part.leaves()


class Opener:
    """Decides which brackets hold several flows, and which are one quantity, such as `1 - p`."""

    def __init__(self, names: Names) -> None:
        self.names, self.room = names, _MOST_PIECES
        self._hidden: dict[str, list[Bracket]] = {}
        for name, expression in names.derived.items():
            found = self.brackets(term_of(expression, names))
            self._hidden[name] = list(islice((each for each in found if len(each.term.factors) < _DEEPEST), 8))

    def brackets(self, term: Term) -> Iterator[Bracket]:
        """Those in sight, then those in derived names."""
        above = [(place, factor.expression) for place, factor in enumerate(term.factors) if not factor.divides]
        for place, part in above:
            if part.kind == "sum":
                yield Bracket(term, place, self._signed(part))
        for place, part in above:
            for found in self._hidden.get(part.text, []) if part.kind == "name" else []:
                yield Bracket(term.with_factor(place, found.term), place + found.place, found.parts)

    def _signed(self, expression: Expression) -> list[Summand]:
        terms = [term_of(part, self.names, sign) for sign, part in summands(expression)]
        return [(term.sign, term.size) for term in terms]

    def parts_of(self, piece: Piece, bracket: Bracket) -> list[Piece]:
        check_deadline()
        self.room -= len(bracket.parts)
        terms = (bracket.term.with_factor(bracket.place, term_of(e, self.names, sign)) for sign, e in bracket.parts)
        return [Piece(piece.state, term, piece.depth + 1) for term in terms]

    def expand(self, piece: Piece, with_sums: bool) -> None:
        """Open the brackets that mix gains with losses, and if asked those that add up gains or add up losses."""
        waiting, count = [piece], 1
        while waiting and self.room > 0:
            each = waiting.pop()
            found = [b for b in self.brackets(each.term) if self._opens(each, b, with_sums)]
            if found and each.depth < _DEEPEST:
                each.bracket = max(found, key=lambda b: (b.is_difference, b.term.factors[b.place].facts.reads > 0))
                each.parts = self.parts_of(each, each.bracket)
                waiting += each.parts
                if (count := count + len(each.parts) - 1) > MOST_PARTS:
                    piece.bracket, piece.parts = None, []
                    return

    def _opens(self, piece: Piece, bracket: Bracket, with_sums: bool) -> bool:
        others = bracket.others
        if bracket.is_difference:
            return not self.is_complement(bracket) and self._mixes_gain_and_loss(piece, bracket)
        # The population in births `mu*(S + I + R)`, or in crowding, is one quantity.
        own = self.names.states[piece.state]
        is_total = not others.needs & ~piece.own and any(part.text == own for _, part in bracket.parts)
        # With nothing but constants outside, the bracket is the right side itself.
        return not is_total and (with_sums or not others.reads)

    def is_complement(self, bracket: Bracket) -> bool:
        """As `1 - x` or `N - I - R`: what is left of a whole."""
        whole, *more = [part for sign, part in bracket.parts if sign > 0]
        taken = [part for sign, part in bracket.parts if sign < 0]
        if self.names.facts(whole).fingerprint == 1 or ONE in more:
            return True
        reads = self.names.facts(whole).reads
        is_total = whole.text in self.names.derived and all(reads & self.names.facts(each).reads for each in taken)
        are_states = all(each.kind == "name" and self.names.facts(each).reads for each in taken)
        is_size = whole.kind == "name" and bool(bracket.others.needs)
        return not more and are_states and (not reads or is_total or is_size)

    def _mixes_gain_and_loss(self, piece: Piece, bracket: Bracket) -> bool:
        others, factor = bracket.others, bracket.term.factors[bracket.place]
        if not factor.facts.reads:
            # Only a net growth per head, as in `(b - d)*S`.
            is_loss = others.sign < 0 and (self.names.value(factor.expression) or 0) >= 0
            states = [each.expression.text for each in others.where(reads_states=True).factors]
            return states == [self.names.states[piece.state]] and piece.can_leave and not is_loss
        if not others.needs & ~piece.own and not any(each.facts.subtracts for each in others.factors):
            return True
        # Or just the losses vanish with the state, as in `I*(gamma - beta*S)` for S.
        return not others.needs & piece.own and all(
            bool(self.names.facts(part).needs & piece.own) == (sign * others.sign < 0) for sign, part in bracket.parts
        )


def regrouped(piece: Piece, chosen: set[Piece], names: Names) -> list[Term]:
    """The chosen leaves, which have one sign, in as few of the user's own terms as hold them."""
    if piece.bracket is None:
        return [piece.term] if piece in chosen else []
    whole = [all(leaf in chosen for leaf in part.leaves()) for part in piece.parts]
    if all(whole) and next(piece.leaves()).term.sign == piece.term.sign:
        return [piece.term]
    bracket = piece.bracket
    apart = [part for part, is_whole in zip(piece.parts, whole, strict=True) if not is_whole]
    terms = [term for part in apart for term in regrouped(part, chosen, names)]
    if kept := [each for each, is_whole in zip(bracket.parts, whole, strict=True) if is_whole]:
        sign = kept[0][0]
        inside = term_of(sum_of((each * sign, part) for each, part in kept), names, sign)
        terms.insert(0, bracket.term.with_factor(bracket.place, inside))
    return terms
