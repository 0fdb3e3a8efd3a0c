"""The kinds of state at which R0 can be taken."""

from enum import Enum


class Basis(Enum):
    EQUILIBRIUM = "equilibrium"
    START = "start"
    """The susceptible only drain, so no later state is typical."""
    SHARES = "shares"
    """The population grows or shrinks, but its shares settle."""
    RUN = "run"
    """The uninfected system settles, but not on an equilibrium that stands alone."""
    PERIODIC = "periodic"
    NONE = "none"
