"""Differences that were kept whole, but that another state writes out."""

from collections.abc import Callable

from models.importing.flows.facts import union
from models.importing.flows.fingerprints import PRIME
from models.importing.flows.pairing import Ledger, by_key
from models.importing.flows.pieces import MOST_PARTS, Bracket, Piece
from models.importing.flows.terms import ONE, Term


def pair_written_out(ledger: Ledger, is_death: Callable[[Piece], bool]) -> None:
    """`beta*(1 - x)*S*I` in one state against `beta*S*I` and `beta*x*S*I` in another is one flow."""
    by_value = by_key(ledger.unpaired(), lambda piece: piece.term.fingerprint)
    for piece in ledger.unpaired():
        for bracket in _differences(ledger, piece):
            found = _opposites(ledger, piece, bracket, by_value) or _opposites(ledger, piece, bracket, by_value, True)
            if not found or any(map(is_death, found)):
                continue
            # Only this side has the flow as one term, so the other gets a copy.
            copy = ledger.replace(found, Term(-piece.term.sign, piece.term.factors))
            loss, gain = (piece, copy) if piece.term.sign < 0 else (copy, piece)
            ledger.pair([loss], [gain])
            break


def _opposites(
    ledger: Ledger, piece: Piece, bracket: Bracket, by_value: dict[int, list[Piece]], with_sums: bool = False
) -> list[Piece]:
    """Pieces of one other state that cancel the parts of this one."""
    parts = ledger.opener.parts_of(piece, bracket)
    if with_sums:
        for part in parts:
            ledger.opener.expand(part, with_sums=True)
    options = [
        [each for each in by_value.get(PRIME - leaf.term.fingerprint, []) if each.partner is None and not each.is_spent]
        for part in parts
        for leaf in part.leaves()
    ]
    for state in dict.fromkeys(each.state for each in options[0] if each.state != piece.state):
        found = [each for row in options for each in [one for one in row if one.state == state][:1]]
        source = piece.state if piece.term.sign < 0 else state
        if len(set(found)) == len(options) and piece.term.needs >> source & 1:
            return found
    return []


def open_matched(ledger: Ledger) -> None:
    """Open `S*(1 - S - b*I)` if another state gains `b*S*I`."""
    by_value = by_key(ledger.unpaired(), lambda piece: piece.term.fingerprint)
    for piece in ledger.unpaired():
        for bracket in _differences(ledger, piece):
            parts = ledger.opener.parts_of(piece, bracket)
            is_matched = any(
                other.state != piece.state and (part if part.term.sign < 0 else other).can_leave
                for part, (_, written) in zip(parts, bracket.parts, strict=True)
                for other in by_value.get(PRIME - part.term.fingerprint, [])
                if written != ONE
            )
            if is_matched and _open(piece, bracket, parts):
                break


def open_turnover(ledger: Ledger) -> None:
    """In a state that others flow to or from, `mu*(N - S)` is births and deaths."""
    joined = union(1 << state for ends in ledger.mirrors for state in ends)
    for piece in ledger.unpaired():
        for bracket in _differences(ledger, piece) if piece.own & joined else []:
            if not bracket.others.reads and _open(piece, bracket, ledger.opener.parts_of(piece, bracket)):
                break


def _differences(ledger: Ledger, piece: Piece) -> list[Bracket]:
    if piece.is_spent or ledger.opener.room < 0:
        return []
    found = ledger.opener.brackets(piece.term)
    return [bracket for bracket in found if bracket.is_difference and len(bracket.parts) <= MOST_PARTS]


def _open(piece: Piece, bracket: Bracket, parts: list[Piece]) -> bool:
    if all(part.can_leave for part in parts if part.term.sign < 0):
        piece.bracket, piece.parts = bracket, parts
    return bool(piece.parts)
