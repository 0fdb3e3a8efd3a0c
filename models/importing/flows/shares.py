"""Gains that are a share of a loss, with the rest leaving the model."""

from collections import Counter
from collections.abc import Callable
from fractions import Fraction

from models.deadline import check_deadline
from models.importing.flows.fingerprints import PRIME, inverse, residue
from models.importing.flows.pairing import Ledger, by_key
from models.importing.flows.pieces import Piece, regrouped
from models.importing.flows.terms import ONE, Term, number, quotient, sum_of, summands, term_of
from models.symbolic.expression import Expression

_MOST_TRIED = 30


def find_deaths(ledger: Ledger) -> Callable[[Piece], bool]:
    """A rate per head at which several states lose and most pass nothing on. A gain at that rate is a birth."""
    names = ledger.names

    def per_head(piece: Piece) -> int:
        state = names.facts(Expression("name", names.states[piece.state]))
        return piece.term.fingerprint * inverse(state.fingerprint) % PRIME

    leaves = [leaf for root in ledger.roots for leaf in root.leaves()]
    gains = by_key((leaf for leaf in leaves if leaf.term.sign > 0), lambda leaf: leaf.term.needs)
    losses = [leaf for leaf in leaves if leaf.term.sign < 0 and leaf.term.needs == leaf.own]
    ends = Counter(
        per_head(loss)
        for loss in losses
        if not any(quotient(gain.term, loss.term, names) for gain in gains.get(loss.own, [])[:_MOST_TRIED])
    )
    everywhere = Counter(map(per_head, losses))
    deaths = {rate for rate, count in everywhere.items() if 2 <= count <= 2 * ends[rate]}
    return lambda piece: per_head(piece) in deaths


def pair_shares(ledger: Ledger, is_death: Callable[[Piece], bool]) -> None:
    """`p*k*E` is part of `k*E` if p is at most 1. A larger multiple, such as a burst of virus, is production."""
    gains = by_key(ledger.unpaired(1), lambda gain: gain.term.needs)
    left: dict[tuple[int, int], tuple[Term, set[Piece]]] = {}
    for loss in _pooled(ledger, is_death):
        near = [gain for gain in gains.get(loss.term.needs, []) if gain.partner is None and gain.state != loss.state]
        if taken := _shares_of(ledger, loss, near[:_MOST_TRIED]):
            ledger.pair([loss], list(taken))
            ledger.mirrors |= {(loss.state, gain.state): None for gain in taken}
            rest = _rest(ledger, list(taken.values()))
            left.setdefault((loss.state, rest.fingerprint), (rest, set()))[1].add(loss)
    for (state, _), (rest, losses) in left.items():
        for term in [term for root in ledger.roots for term in regrouped(root, losses, ledger.names)]:
            if all(factor.is_number or not factor.facts.fingerprint for factor in rest.factors) and rest.fingerprint:
                scale = number(rest.coefficient * term.coefficient, ledger.names)
                factors = scale.factors + tuple(factor for factor in term.factors if not factor.is_number)
            else:
                factors = rest.factors + term.factors
            ledger.roots.append(Piece(state, Term(term.sign * rest.sign, factors)))


def _pooled(ledger: Ledger, is_death: Callable[[Piece], bool]) -> list[Piece]:
    """The losses, with `0.1*I` and `0.05*I` as one if a gain of that kind may need both."""

    def kind(piece: Piece) -> int:
        return Term(1, tuple(factor for factor in piece.term.factors if not factor.is_number)).fingerprint

    wanted = set(map(kind, ledger.unpaired(1)))
    losses = [loss for loss in ledger.unpaired(-1) if loss.can_leave and not is_death(loss)]
    pooled = []
    for (_, key), alike in by_key(losses, lambda loss: (loss.state, kind(loss))).items():
        if len(alike) > 1 and key in wanted:
            alike = [ledger.join(alike)]
        pooled += alike
    return pooled


def _shares_of(ledger: Ledger, loss: Piece, gains: list[Piece]) -> dict[Piece, Term]:
    check_deadline()
    found = []
    for gain in gains:
        share = quotient(gain.term, loss.term, ledger.names)
        value = ledger.names.value(share.size) if share and share.sign > 0 else None
        if share and value is not None and value >= 0:
            found.append((gain, share, value))
    taken, total = {}, 0.0
    for gain, share, value in sorted(found, key=lambda each: -each[2]):
        if total + value <= 1 + 1e-9:
            taken[gain], total = share, total + value
    return taken


def _rest(ledger: Ledger, shares: list[Term]) -> Term:
    """One less the shares: `p` for `1 - p`, and a number if it is one."""
    names = ledger.names
    parts = [(1, ONE), *(part for share in shares for part in summands(share.size, -1))]
    if (-1, ONE) in parts and len(parts) > 2:
        parts.remove((-1, ONE))
        parts = sorted(parts[1:], key=lambda part: -part[0])
    rest = sum_of(parts)
    value = Fraction(names.value(rest) or 0).limit_denominator(10**7)
    return number(value, names) if residue(value) == names.facts(rest).fingerprint else term_of(rest, names)
