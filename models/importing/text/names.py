"""The names of a text: those that it declares, and those that it only uses."""

from collections.abc import Mapping, Sequence

from models import limits
from models.errors import quoted, unknown
from models.importing.text.spelling import key_of, loose_key_of
from models.importing.text.statements import Statements
from models.importing.text.tokens import Token, mistake
from models.symbolic.parser import RESERVED


class Names:
    """Each is spelled as where it was declared or, failing that, first met."""

    def __init__(self, statements: Statements) -> None:
        self._by_key: dict[str, str] = {}
        self._by_loose_key: dict[str, list[str]] = {}
        self.declared: dict[str, Token] = {}
        self.states: list[str] = []
        self.arguments: dict[str, tuple[str, ...]] = {}
        self.varying: set[str] = set()
        for change in statements.changes:
            self._declare_state(change.name)
        for arrow in [*statements.arrows, *(pulse.arrow for pulse in statements.pulses if statements.arrows)]:
            for end in (arrow.source, arrow.target):
                if end and key_of(end.text) not in self._by_key:
                    self._declare_state(end)
        for definition in statements.definitions:
            self._declare(definition.name)
        for definition in statements.definitions:
            arguments = tuple(self.find(each) or each for each in definition.arguments)
            if not {*arguments} <= {*self.declared, "t"}:
                advice = "define a function with the states that it is used with, as in `f(I) = I/(1 + I)`"
                raise mistake([definition.name], advice)
            self.arguments[definition.name.text] = arguments

    def find_varying(self, mentions: Mapping[str, set[str]]) -> None:
        """The states, and the definitions that mention them or `t`, however indirectly."""
        users: dict[str, list[str]] = {}
        for name, mentioned in mentions.items():
            for each in (*mentioned, *self.arguments[name]):
                users.setdefault(each, []).append(name)
        waiting = [*self.states, *users.pop("t", [])]
        while waiting:
            self.varying.add(name := waiting.pop())
            waiting += users.pop(name, [])

    def exactly(self, text: str) -> str | None:
        return self._by_key.get(key_of(text))

    def find(self, text: str) -> str | None:
        loosely = self._by_loose_key.get(loose_key_of(text), [])
        return self.exactly(text) or (loosely[0] if len(loosely) == 1 else None)

    def add(self, text: str) -> str:
        if not self.exactly(text):
            self._by_key[key_of(text)] = text
            self._by_loose_key.setdefault(loose_key_of(text), []).append(text)
        return self._by_key[key_of(text)]

    def state(self, tokens: Sequence[Token]) -> str:
        name = self.find(tokens[0].text)
        if name is not None and name in self.states:
            return name
        if name in self.declared:
            line = self.declared[name].span.line
            raise mistake(tokens, f"{quoted(name)} is not a state: line {line} gives its value at every time")
        raise mistake(tokens, unknown("state", tokens[0].text, self.states))

    def _declare_state(self, token: Token) -> None:
        if len(self.states) == limits.STATES:
            raise mistake([token], f"a model may have at most {limits.STATES} states")
        self._declare(token, is_state=True)
        self.states.append(token.text)

    def _declare(self, token: Token, is_state: bool = False) -> None:
        name = quoted(token.text)
        if token.text in (*RESERVED, "and", "or") and token.text != "pi":
            raise mistake([token], f"{name} cannot be a name: it already has a meaning in expressions")
        if earlier := self.exactly(token.text):
            if earlier in self.states and not is_state:
                raise mistake([token], f"{name} is a state; to give its start, write `{earlier}(0) = …`")
            raise mistake([token], f"{name} is defined twice, first on line {self.declared[earlier].span.line}")
        self.declared[self.add(token.text)] = token
