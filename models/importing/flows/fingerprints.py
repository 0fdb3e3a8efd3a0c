"""Whether two expressions are equal, without multiplying them out.

A fingerprint is an expression's value modulo a large prime, with a fixed arbitrary number for each name and for each
call. Two ways of writing one rational function share it, and two different functions do by a chance of about 1e-30.
"""

from fractions import Fraction
from functools import reduce
from hashlib import blake2b

PRIME = 2**127 - 1
_SAME = {"ln": "log", ">": "<", ">=": "<="}
_KNOWN = {("exp", 0): 1, ("cos", 0): 1, ("log", 1): 0, ("log10", 1): 0}
_KNOWN |= {(name, 0): 0 for name in ("sin", "tanh", "abs", "floor")}


def number_of(text: str) -> Fraction:
    return Fraction(repr(float(text)))


def residue(number: Fraction) -> int:
    return number.numerator * inverse(number.denominator) % PRIME


def inverse(value: int) -> int:
    return pow(value, -1, PRIME) if value % PRIME else arbitrary("1/0")


def arbitrary(*key: object) -> int:
    return int.from_bytes(blake2b(repr(key).encode(), digest_size=15).digest()) + 2


def operate(kind: str, text: str, values: list[int]) -> int:
    if kind == "sum":
        return sum(value if sign == "+" else -value for sign, value in zip(text, values, strict=True)) % PRIME
    if kind == "product":
        factors = (value if sign == "*" else inverse(value) for sign, value in zip(text, values, strict=True))
        return reduce(lambda left, right: left * right % PRIME, factors)
    if kind == "power":
        return _power(*values)
    if text == "sqrt":
        return _power(values[0], inverse(2))
    if text in ("min", "max", "and", "or", "==", "!="):
        values = sorted(values)
    elif text in (">", ">="):
        values = values[::-1]
    if text in ("min", "max") and values[0] == values[-1]:
        return values[0]
    text = _SAME.get(text, text)
    if (text, values[0]) in _KNOWN:
        return _KNOWN[text, values[0]]
    if text == "exp" and values[0] > PRIME // 2:
        return inverse(arbitrary(text, PRIME - values[0]))
    return arbitrary(text, *values)


def _power(base: int, exponent: int) -> int:
    if exponent < 100:
        return pow(base, exponent, PRIME)
    if PRIME - exponent < 100:
        return pow(inverse(base), PRIME - exponent, PRIME)
    return base if base in (0, 1) else arbitrary("^", base, exponent)
