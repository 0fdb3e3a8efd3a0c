"""How each equilibrium's eigenvalues look. assets/js/spectrum/ draws them."""

from models.analysis.equilibria import Equilibrium, Rest

_SHAPES = ("circle", "diamond", "square")


def look_of(rest: Rest, each: Equilibrium) -> tuple[str, str, int]:
    """Colour, symbol and size: open without cases, filled with them."""
    alike = [other for other in rest.equilibria if other.is_endemic == each.is_endemic]
    shape = _SHAPES[next(index for index, other in enumerate(alike[::-1]) if other is each) % len(_SHAPES)]
    return ("var(--infected)", shape, 8) if each.is_endemic else ("var(--susceptible)", f"{shape}-open", 11)
