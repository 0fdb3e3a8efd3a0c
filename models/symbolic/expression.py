"""An expression as a tree, and as the text that gives it back."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

_BINDING = {"or": 0, "and": 1, "compare": 2, "sum": 3, "product": 4, "power": 5}
_TIGHTEST = 6


@dataclass(frozen=True)
class Expression:
    """`kind` is number, name, sum, product, power, call, compare, and, or.

    `text` is the number, the name, the function or the comparison; for a sum or a product it has one operator for each
    part. A number has no sign: −1 is a sum of one part.
    """

    kind: str
    text: str
    parts: tuple["Expression", ...] = ()

    def names(self) -> Iterator[str]:
        if self.kind == "name":
            yield self.text
        for part in self.parts:
            yield from part.names()

    def replaced(self, by_name: Mapping[str, "Expression"]) -> "Expression":
        if self.kind == "name":
            return by_name.get(self.text, self)
        return replace(self, parts=tuple(part.replaced(by_name) for part in self.parts))

    def binds_tighter_than(self, other: "Expression") -> bool:
        """If not, it needs brackets as a part of the other."""
        return _BINDING.get(self.kind, _TIGHTEST) > _BINDING.get(other.kind, -1)

    def __str__(self) -> str:
        if not self.parts:
            return self.text
        pieces = [str(part) if part.binds_tighter_than(self) else f"({part})" for part in self.parts]
        if self.kind == "call":
            return f"{self.text}({', '.join(pieces)})"
        if self.kind == "power":
            return "^".join(pieces)
        if self.kind not in ("sum", "product"):
            return f" {self.text} ".join(pieces)
        first = {"-": "-", "/": "1 / "}.get(self.text[0], "") + pieces[0]
        return first + "".join(f" {sign} {piece}" for sign, piece in zip(self.text[1:], pieces[1:], strict=True))
