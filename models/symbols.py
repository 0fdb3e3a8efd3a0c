"""How a name is written for people: `mu_1` is μ with the subscript 1."""

import re
import unicodedata
from functools import lru_cache

_LETTERS = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi"
)
GREEK = {
    spelling: unicodedata.lookup(f"greek {case} letter {name.replace('lambda', 'lamda')}")
    for name in [*_LETTERS.split(), "omega"]
    for case, spelling in (("small", name), ("capital", name.title()))
}


def split_symbol(name: str) -> tuple[str, str]:
    """The main letter and the subscript."""
    match = re.fullmatch(r"([^\W\d_]+)(?:_(\w+)|(\d+))", name)
    base, subscript = (match[1], match[2] or match[3]) if match else (name, "")
    return GREEK.get(base, base), GREEK.get(subscript, subscript).replace("_", ",")


@lru_cache(maxsize=2000)
def plain_symbol(name: str) -> str:
    """For sentences: `μ_1`. The page sets what follows the underscore as a subscript."""
    base, subscript = split_symbol(name)
    return f"{base}_{subscript}" if subscript else base
