"""The statements of a text, put together as a model file."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from models import limits
from models.errors import InputError, quoted
from models.importing.flows import split_into_flows
from models.importing.reading import Reading
from models.importing.text.expressions import START, read_expression
from models.importing.text.names import Names
from models.importing.text.products import Products
from models.importing.text.quantities import Formula, Quantities, complemented, parameter
from models.importing.text.remarks import listed, remarks
from models.importing.text.spelling import declared_spelling, merged_variants
from models.importing.text.statements import Arrow, Timed, read_statements
from models.importing.text.tokens import Token, blaming, mistake, written
from models.importing.text.values import common_time_unit, tidied, without_unit
from models.model_file import FORMAT, Derived, Flow, ModelFile, Parameter, Pulse, State
from models.numbers import exact, read_number
from models.schema import located, read_record
from models.symbolic.expression import Expression
from models.symbolic.graph import Graph
from models.symbolic.lowering import evaluate, lowered
from models.symbolic.parser import parse

_STAND_IN = 0.1
_MOST_NOTES = 30
_PI = Expression("name", "pi")


def read_text(text: str, values: Mapping[str, float]) -> Reading:
    """Read equations or arrows. `values` fills the parameters that the text gives no value, and the starts at 0."""
    if len(text) > limits.MODEL_CHARACTERS:
        raise InputError(f"the file has more than {limits.MODEL_CHARACTERS:,} characters", "source")
    return _Reader(text, values).reading()


class _Reader:
    def __init__(self, text: str, values: Mapping[str, float]) -> None:
        self.values, self.notes = values, merged_variants(text)
        self.statements = statements = read_statements(text, self.notes)
        self.names = names = Names(statements)
        self.units = {each.name.text: without_unit(each.right, names) for each in statements.definitions}
        statements.definitions = [
            tidied(replace(each, right=self.units[each.name.text][0]), False, self.notes)
            for each in statements.definitions
        ]
        statements.starts = [tidied(each, True, self.notes) for each in statements.starts]
        self.products = Products(names, statements.expressions(), values)
        self.formulas = {tokens[0]: self._formula(tokens) for tokens in sorted(statements.expressions(), key=_place)}
        self._settle_pi()
        self.used = dict.fromkeys(name for each in self.formulas.values() for name in each.expression.names())
        self.starts: dict[str, Formula] = {}
        for start in statements.starts:
            if (state := names.state([start.name])) in self.starts:
                first = self.starts[state].tokens[0].span.line
                raise mistake([start.name], f"`{state}(0)` is given twice, first on line {first}")
            self.starts[state] = self.formulas[start.right[0]]
        for token in (names.declared[state] for state in names.states if state in values):
            if token.text not in self.starts or str(self.starts[token.text].expression) == "0":
                with located(f"`{token.text}(0)`", token.text):
                    self.starts[token.text] = Formula(parse(exact(read_number(values[token.text]))), [token])
        self.definitions = {each.name.text: self.formulas[each.right[0]] for each in statements.definitions}
        self.quantities = Quantities(names.states, self.definitions, self.starts)
        self.missing: list[str] = []

    def reading(self) -> Reading:
        statements = self.statements
        parameters, derived = self._parameters()
        parts = self._settings() | {
            "format": FORMAT,
            "states": {name: State(initial=self._start(name)) for name in self.names.states},
            "parameters": parameters,
            "derived": derived,
            "pulses": tuple(self._pulse(pulse) for pulse in statements.pulses),
        }
        draft = ModelFile.model_construct(**parts, flows=())
        flows = [Flow.model_validate(self._moved(arrow, "rate")) for arrow in statements.arrows]
        if statements.changes:
            changes = {each.name.text: self._checked(each.right) for each in statements.changes}
            flows = split_into_flows(changes, draft)
        if not flows:
            raise mistake(statements.changes[0].right, "every right side is 0, so nothing changes")
        file = read_record(ModelFile, draft.model_dump(by_alias=True) | {"flows": flows}, "source")
        if read_as := self.products.read_as:
            self.notes.append(f"Read {listed([f'{quoted(word)} as `{each}`' for word, each in read_as.items()])}.")
        self.notes += remarks(file, self.missing, set(self.used), set(self.starts))
        notes = tuple(dict.fromkeys(self.notes))[:_MOST_NOTES]
        return Reading(file, self._infected(), missing=tuple(self.missing), notes=notes)

    def _formula(self, tokens: list[Token]) -> Formula:
        return Formula(read_expression(self.products.cut(tokens), self.names, self.notes), tokens)

    def _settle_pi(self) -> None:
        """Papers often call the birth rate π. So it is the number only where no rate has it outside a function."""
        name, statements = self.names.exactly("pi"), self.statements
        rates = [each.right for each in statements.changes] + [each.right for each in statements.arrows]
        is_open = any(name in _outside_calls(self.formulas[tokens[0]].expression) for tokens in rates)
        self.is_pi_a_name = name in self.names.declared or is_open
        if not self.is_pi_a_name:
            for key, each in self.formulas.items():
                self.formulas[key] = replace(each, expression=each.expression.replaced({"π": _PI}))
        elif name not in self.names.declared or any(each.text in ("sin", "cos") for each in self._all_tokens()):
            self.notes.append(f"`{name}` is a parameter wherever it stands. For the number, write 3.14159265.")

    def _all_tokens(self) -> list[Token]:
        return [token for each in self.formulas.values() for token in self.products.cut(each.tokens)]

    def _checked(self, tokens: list[Token]) -> Expression:
        """With starts written out, and with any `1/0` found while its place is still known."""
        expression, graph = self.quantities.written_out(self.formulas[tokens[0]]), Graph()
        with blaming(tokens):
            lowered(graph, expression, {name: graph.leaf("p", index) for index, name in enumerate(expression.names())})
        return expression

    def _is_number(self, expression: Expression) -> bool:
        return all(name == "pi" and not self.is_pi_a_name for name in expression.names())

    def _parameters(self) -> tuple[dict[str, Parameter], dict[str, Derived]]:
        shares = {name for each in self.formulas.values() for name in complemented(each.expression)}
        parameters, derived = {}, {}
        for name, formula in self.definitions.items():
            expression, unit = self._checked(formula.tokens), self.units[name][1]
            with blaming(formula.tokens):
                if self._is_number(expression):
                    parameters[name] = parameter(evaluate(expression, {}), unit, name in shares)
                else:
                    derived[name] = Derived(expression=str(expression), unit=unit)
        free = [name for name in self.used if name not in self.names.declared and name != "t" and name[0] != START]
        free = [name for name in free if name != "pi" or self.is_pi_a_name]
        if len(parameters) + len(free) > limits.PARAMETERS:
            raise InputError(f"a model may have at most {limits.PARAMETERS:,} parameters", "source")
        values = {declared_spelling(name, free): value for name, value in self.values.items()}
        self.missing = [name for name in free if name not in values]
        for name in free:
            with located(quoted(name), name):
                parameters[name] = parameter(values.get(name, _STAND_IN), "", name in shares)
        return parameters, derived

    def _start(self, state: str) -> str:
        expression = self.quantities.at_start[START + state]
        if state in self.starts and self._is_number(expression):
            with blaming(self.starts[state].tokens):
                if (value := read_number(evaluate(expression, {}))) < 0:
                    raise InputError(f"{quoted(state)} cannot start below zero, but is {exact(value)}")
        return str(expression)

    def _moved(self, arrow: Arrow, key: str) -> dict[str, Any]:
        source, target = (self.names.state([end]) if end else None for end in (arrow.source, arrow.target))
        return {"from": source, "to": target, key: str(self._checked(arrow.right))}

    def _pulse(self, pulse: Timed) -> Pulse:
        times: dict[str, Any] = {}
        for word, expressions in pulse.times.items():
            for tokens in expressions:
                if not self.quantities.varying.isdisjoint(self._checked(tokens).names()):
                    raise mistake(tokens, "the time of a pulse may use parameters, but not states or `t`")
            texts = [str(self._checked(tokens)) for tokens in expressions]
            times[word] = texts if word == "at" else texts[0]
        if "at" not in times:
            times["at"], line = times["every"], pulse.arrow.right[0].span.line
            self.notes.append(
                f"Line {line}: the first pulse is at t = {times['at']}. Add `from 0` for one at the start."
            )
        with blaming(pulse.arrow.right):
            return read_record(Pulse, times | self._moved(pulse.arrow, "amount"))

    def _settings(self) -> dict[str, Any]:
        given = self.statements.settings
        settings: dict[str, Any] = {}
        for key, longest in (("name", 200), ("time_unit", 200), ("description", 2000), ("citation", 2000)):
            if key in given:
                settings[key] = given[key][0].text
                if len(settings[key]) > longest:
                    raise mistake(given[key], f"`{key}:` may have at most {longest:,} characters")
        units = [(settings["time_unit"], given["time_unit"])] if "time_unit" in given else []
        units += [(unit, tokens) for tokens, unit in self.units.values()]
        if "horizon" in given:
            tokens, unit = without_unit(given["horizon"], self.names)
            units.append((unit, tokens))
            with blaming(tokens):
                settings["horizon"] = read_number(written(tokens))
                if not limits.SHORTEST_HORIZON <= settings["horizon"] <= limits.HORIZON:
                    raise InputError(f"the horizon must be between {limits.SHORTEST_HORIZON} and {limits.HORIZON:,.0f}")
        return {"time_unit": common_time_unit(units) or "day"} | settings

    def _infected(self) -> tuple[str, ...] | None:
        if "infected" not in self.statements.settings:
            return None
        tokens = [each for each in self.statements.settings["infected"] if each.text not in (*",+{}[]", "and")]
        is_none = written(tokens) == "none" and "none" not in self.names.states
        return () if is_none else tuple(dict.fromkeys(self.names.state([token]) for token in tokens))


def _place(tokens: list[Token]) -> tuple[int, ...]:
    return tokens[0].span


def _outside_calls(expression: Expression) -> set[str]:
    if expression.kind == "call":
        return set()
    return {expression.text} if expression.kind == "name" else set().union(*map(_outside_calls, expression.parts))
