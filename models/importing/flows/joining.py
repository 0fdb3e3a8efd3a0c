"""Terms of one state that are written apart, but are one flow."""

from models.deadline import check_deadline
from models.importing.flows.pairing import Ledger, by_key
from models.importing.flows.pieces import Piece
from models.importing.flows.terms import factored, quotient

_MOST_TRIED = 30


def join_births(ledger: Ledger) -> None:
    """`b*S + b*I + b*R` into S is births, even where I and R die at that rate."""

    def parent(piece: Piece) -> str:
        written = [factor.expression for factor in piece.term.where(reads_states=True).factors]
        return written[0].text if len(written) == 1 and written[0].kind == "name" and piece.term.needs else ""

    gains = [gain for gain in ledger.unpaired(1) if parent(gain) and gain.term.where(reads_states=False).factors]
    for alike in by_key(gains, lambda gain: (gain.state, gain.term.where(reads_states=False).fingerprint)).values():
        if len(alike) > 1 and ledger.names.states[alike[0].state] in map(parent, alike):
            ledger.join(alike)


def join_corrections(ledger: Ledger) -> None:
    """A loss that does not vanish with its state lessens a gain: `k*E - p*k*E` is `(1 - p)*k*E`."""
    gains = by_key(ledger.unpaired(1), lambda gain: gain.state)
    corrections: dict[Piece, list[Piece]] = {}
    for loss in ledger.unpaired(-1):
        if not loss.can_leave:
            check_deadline()
            own = [gain for gain in gains.get(loss.state, []) if not gain.term.needs & ~loss.term.needs][:_MOST_TRIED]
            named = [gain for gain in own if not all(factor.is_number for factor in gain.term.factors)]
            multiples = [gain for gain in named if quotient(loss.term, gain.term, ledger.names)]
            if found := multiples or [gain for gain in own if gain.term.needs and gain.term.needs == loss.term.needs]:
                corrections.setdefault(found[0], []).append(loss)
    for gain, losses in corrections.items():
        ledger.join([gain, *losses])


def join_lost_births(ledger: Ledger) -> None:
    """In `mu*N - q*mu*I`, the infected newborns never were susceptible."""
    gains = by_key(ledger.unpaired(1), lambda gain: gain.state)
    stray = [loss for loss in ledger.unpaired(-1) if not loss.can_leave and loss.term.reads]
    for state, losses in by_key(stray, lambda loss: loss.state).items():
        if births := [gain for gain in gains.get(state, []) if not gain.term.needs & ~gain.own]:
            gain = max(births, key=lambda each: len(factored([each.term, losses[0].term])[0].factors))
            ledger.join([gain, *losses])
