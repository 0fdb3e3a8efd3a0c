"""Which loss of one state is which gain of another. The surest matches are made first."""

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations
from typing import TypeVar

from models.deadline import check_deadline
from models.importing.flows.facts import Names, members, union
from models.importing.flows.fingerprints import PRIME
from models.importing.flows.pieces import Opener, Piece
from models.importing.flows.terms import Term, gathered, summands, term_of
from models.symbolic.expression import Expression

Key = TypeVar("Key")
_MOST_GAINS, _MOST_LOSSES = 9, 5
"""Among which every subset is tried."""


class Ledger:
    """The terms of all right sides. Each step keeps every state's sum as it is."""

    def __init__(self, changes: Sequence[Expression], names: Names) -> None:
        self.names, self.opener = names, Opener(names)
        terms = [[term_of(part, names, sign) for sign, part in summands(change)] for change in changes]
        self.roots = [Piece(state, term) for state, row in enumerate(terms) for term in row if term.fingerprint]
        self.read = union(root.term.reads for root in self.roots)
        """The other states only keep a tally, and may count a flow that goes elsewhere."""
        self.mirrors: dict[tuple[int, int], list[Piece] | None] = {}
        """For a source and a target, the source's pieces, if they too can be written as the flows between the two."""

    def unpaired(self, sign: int = 0) -> list[Piece]:
        leaves = (leaf for root in self.roots for leaf in root.leaves() if leaf.partner is None and not leaf.is_spent)
        return [leaf for leaf in leaves if leaf.term.sign != -sign and leaf.term.fingerprint]

    def expand(self, with_sums: bool) -> None:
        for piece in self.unpaired():
            self.opener.expand(piece, with_sums)

    def replace(self, pieces: Sequence[Piece], term: Term) -> Piece:
        for piece in pieces:
            piece.is_spent = True
        self.roots.append(Piece(pieces[0].state, term))
        return self.roots[-1]

    def join(self, pieces: Sequence[Piece]) -> Piece:
        return self.replace(pieces, gathered([piece.term for piece in pieces], self.names))

    def pair(self, losses: Sequence[Piece], gains: Sequence[Piece]) -> None:
        source, targets = losses[0].state, {gain.state for gain in gains}
        for loss in losses:
            loss.is_spent = True
        for gain in gains:
            gain.partner = source
        for target in targets:
            mirror = self.mirrors.setdefault((source, target), [])
            if mirror is not None and len(targets) == 1:
                mirror += losses
            else:
                self.mirrors[source, target] = None

    def pair_equals(self, with_tallies: bool, from_any: bool = False) -> None:
        pieces = self.unpaired()
        by_value = by_key(pieces, lambda piece: piece.term.fingerprint)
        # Cells and virus both lose the term that infected cells gain. It is the virus that another state produces.
        lone = [each for each in pieces if each.term.sign > 0 and PRIME - each.term.fingerprint not in by_value]
        produced = union(each.own for each in lone if each.term.needs and not each.can_leave)
        for loss in sorted(pieces, key=lambda piece: (piece.term.sign, bool(piece.own & produced))):
            if loss.partner is not None or not (loss.can_leave or (from_any and loss.term.sign < 0)):
                continue
            gains = [
                gain
                for gain in by_value.get(PRIME - loss.term.fingerprint, [])
                if gain.partner is None and not gain.is_spent and gain.state != loss.state
                if (with_tallies or gain.own & self.read) and gain.term.sign >= loss.term.sign
                if from_any or gain.term.needs & loss.own
            ]
            if gains:
                # A state that loses nothing is more likely to be a count of the flow than its end.
                self.pair([loss], [max(gains, key=lambda gain: (gain.can_leave, bool(gain.own & self.read)))])

    def pair_sums(self, is_death: Callable[[Piece], bool]) -> None:
        """Losses that several gains add up to, as `p*k*E` and `(1 - p)*k*E` do to `k*E`."""
        gains: dict[int, list[Piece]] = {}
        for gain in self.unpaired(1):
            for source in members(gain.term.needs & ~gain.own):
                gains.setdefault(source, []).append(gain)
        losses = [loss for loss in self.unpaired(-1) if loss.can_leave and not is_death(loss)]
        for (state, needs), alike in by_key(losses, lambda loss: (loss.state, loss.term.needs)).items():
            near = [gain for gain in gains.get(state, []) if gain.term.needs & needs == needs]
            near.sort(key=lambda gain: (gain.term.needs != needs, not gain.own & self.read))
            while found := _balance(
                [loss for loss in alike if not loss.is_spent][:_MOST_LOSSES],
                [gain for gain in near if gain.partner is None][:_MOST_GAINS],
            ):
                self.pair(*found)


def by_key(pieces: Iterable[Piece], key: Callable[[Piece], Key]) -> dict[Key, list[Piece]]:
    groups: dict[Key, list[Piece]] = {}
    for piece in pieces:
        groups.setdefault(key(piece), []).append(piece)
    return groups


def _balance(losses: list[Piece], gains: list[Piece]) -> tuple[Sequence[Piece], Sequence[Piece]] | None:
    """The smallest subsets that cancel. One gain against one loss is left to `pair_equals`."""
    check_deadline()
    if not gains:
        return None
    owed = {-_total(subset) % PRIME: subset for subset in _subsets(losses)[::-1]}
    for subset in _subsets(gains) if owed else []:
        if (found := owed.get(_total(subset))) and len(found) + len(subset) > 2:
            return found, subset
    return None


def _subsets(pieces: list[Piece]) -> list[tuple[Piece, ...]]:
    return [subset for size in range(1, len(pieces) + 1) for subset in combinations(pieces, size)]


def _total(pieces: Iterable[Piece]) -> int:
    return sum(piece.term.fingerprint for piece in pieces) % PRIME
