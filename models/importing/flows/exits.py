"""The rates per head at which states lose members, to tell what the disease does from what happens to everybody."""

from models.importing.flows.facts import States
from models.importing.flows.fingerprints import PRIME, inverse
from models.importing.flows.pieces import Opener, Piece
from models.importing.flows.siphons import Link, Network
from models.importing.flows.terms import term_of
from models.symbolic.expression import Expression


class Exits:
    def __init__(self, network: Network) -> None:
        self.network, self.opener = network, Opener(network.names)
        self._rates: dict[Link, set[int]] = {}

    def rates(self, link: Link) -> set[int]:
        """A fingerprint for each part of a sum such as `(mu + d)*I`, per head."""
        if link not in self._rates:
            names, state = self.network.names, link.source.bit_length() - 1
            piece = Piece(state, term_of(link.rate, names, -1))
            self.opener.expand(piece, with_sums=True)
            per_head = inverse(names.facts(Expression("name", names.states[state])).fingerprint)
            self._rates[link] = {leaf.term.fingerprint * per_head % PRIME for leaf in piece.leaves()}
        return self._rates[link]

    def of(self, states: States, only_deaths: bool = False) -> set[int]:
        links = [link for link in self.network.out_of(states) if link.is_spontaneous]
        return {rate for link in links if not (only_deaths and link.target) for rate in self.rates(link)}

    def is_common(self, link: Link, healthy: States) -> bool:
        """Whether the healthy leave at this rate too, as by death or ageing."""
        return self.rates(link) <= self.of(healthy)
