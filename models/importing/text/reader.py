"""The statements of a text, put together as a model file."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from models import limits
from models.errors import InputError, quoted
from models.importing.flows import split_into_flows
from models.importing.reading import Reading
from models.importing.text.arrows import Arrow, Timed
from models.importing.text.expressions import START, read_expression
from models.importing.text.names import Names
from models.importing.text.products import Products
from models.importing.text.quantities import Formula, Quantities, complemented, parameter
from models.importing.text.remarks import listed, remarks
from models.importing.text.settings import named_infected, read_settings
from models.importing.text.spelling import merged_variants, plain_name
from models.importing.text.statements import read_statements
from models.importing.text.tokens import Token, blaming, mistake
from models.importing.text.values import tidied, without_unit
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
        self.notes = merged_variants(text)
        self.statements = statements = read_statements(text, self.notes)
        self.names = names = Names(statements)
        self.units = {each.name.text: without_unit(each.right, names) for each in statements.definitions}
        statements.definitions = [
            tidied(replace(each, right=self.units[each.name.text][0]), False, names, self.notes)
            for each in statements.definitions
        ]
        statements.starts = [tidied(each, True, names, self.notes) for each in statements.starts]
        self.products = Products(names, statements.expressions(), values)
        self.values = {names.find(plain_name(name)): value for name, value in values.items()}
        cut = {tokens[0]: self.products.cut(tokens) for tokens in statements.expressions()}
        mentions = {first: {token.text for token in tokens} for first, tokens in cut.items()}
        names.find_varying({each.name.text: mentions[each.right[0]] for each in statements.definitions})
        self.formulas = {first: Formula(read_expression(each, names, self.notes), each) for first, each in cut.items()}
        self.is_pi_a_name = self._settle_pi()
        self.used = dict.fromkeys(name for each in self.formulas.values() for name in each.expression.names())
        self.starts = self._read_starts()
        self.definitions = {each.name.text: self.formulas[each.right[0]] for each in statements.definitions}
        self.quantities = Quantities(names.states, self.definitions, self.starts)

    def reading(self) -> Reading:
        statements = self.statements
        parameters, derived = self._parameters()
        parts: dict[str, Any] = read_settings(statements.settings, self.names, self.units.values()) | {
            "format": FORMAT,
            "states": {name: State(initial=self._start(name)) for name in self.names.states},
            "parameters": parameters,
            "derived": derived,
            "pulses": tuple(self._pulse(pulse) for pulse in statements.pulses),
        }
        draft = ModelFile.model_construct(**parts, flows=())
        flows = [Flow.model_validate(self._moved(arrow, "rate")) for arrow in statements.arrows]
        if statements.changes:
            changes = {each.name.text: self._side(each.right) for each in statements.changes}
            flows = split_into_flows(changes, draft)
        if not flows:
            raise mistake(statements.changes[0].right, "every right side is 0, so nothing changes")
        file = read_record(ModelFile, draft.model_dump(by_alias=True) | {"flows": flows}, "source")
        if read_as := self.products.read_as:
            self.notes.append(f"Read {listed([f'{quoted(word)} as `{each}`' for word, each in read_as.items()])}.")
        free = [name for name in parameters if name not in self.names.declared]
        missing = tuple(name for name in free if name not in self.values)
        self.notes += remarks(file, free, missing, set(self.used), set(self.starts))
        notes = tuple(dict.fromkeys(self.notes))[:_MOST_NOTES]
        return Reading(file, named_infected(statements.settings, self.names), missing=missing, notes=notes)

    def _read_starts(self) -> dict[str, Formula]:
        starts: dict[str, Formula] = {}
        for start in self.statements.starts:
            if (state := self.names.state([start.name])) in starts:
                first = starts[state].tokens[0].span.line
                raise mistake([start.name], f"`{state}(0)` is given twice, first on line {first}")
            starts[state] = self.formulas[start.right[0]]
        for state in self.names.states:
            if state in self.values and (state not in starts or str(starts[state].expression) == "0"):
                with located(f"`{state}(0)`", state):
                    starts[state] = Formula(parse(exact(read_number(self.values[state]))), [self.names.declared[state]])
        return starts

    def _settle_pi(self) -> bool:
        """Whether π is a parameter, as papers often call the birth rate so. If not, it is respelled as the number."""
        name, formulas = self.names.exactly("pi"), self.formulas
        rates = {each.right[0] for each in self.statements.changes} | {each.right[0] for each in self.statements.arrows}
        is_declared = name in self.names.declared
        if not is_declared and all(name not in _bare(each.expression, key in rates) for key, each in formulas.items()):
            for key, each in formulas.items():
                formulas[key] = replace(each, expression=each.expression.replaced({"π": _PI}))
            return False
        if not is_declared or any({name, "t"} <= {*each.expression.names()} for each in formulas.values()):
            self.notes.append(f"`{name}` is a parameter wherever it stands. For the number, write 3.14159265.")
        return True

    def _side(self, tokens: list[Token]) -> Expression:
        return self._checked(self.formulas[tokens[0]])

    def _checked(self, formula: Formula) -> Expression:
        """With starts written out, and with any `1/0` found while its place is still known."""
        expression, graph = self.quantities.written_out(formula), Graph()
        with blaming(formula.tokens):
            lowered(graph, expression, {name: graph.leaf("p", index) for index, name in enumerate(expression.names())})
        return expression

    def _is_number(self, expression: Expression) -> bool:
        return all(name == "pi" and not self.is_pi_a_name for name in expression.names())

    def _parameters(self) -> tuple[dict[str, Parameter], dict[str, Derived]]:
        shares = {name for each in self.formulas.values() for name in complemented(each.expression)}
        parameters, derived = {}, {}
        for name, formula in self.definitions.items():
            expression, unit = self._checked(formula), self.units[name][1]
            with blaming(formula.tokens):
                if self._is_number(expression):
                    parameters[name] = parameter(evaluate(expression, {}), unit, name in shares)
                else:
                    derived[name] = Derived(expression=str(expression), unit=unit)
        free = [name for name in self.used if name not in self.names.declared and name != "t" and name[0] != START]
        free = [name for name in free if name != "pi" or self.is_pi_a_name]
        if len(parameters) + len(free) > limits.PARAMETERS:
            raise InputError(f"a model may have at most {limits.PARAMETERS:,} parameters", "source")
        for name in free:
            with located(quoted(name), name):
                parameters[name] = parameter(self.values.get(name, _STAND_IN), "", name in shares)
        return parameters, derived

    def _start(self, state: str) -> str:
        if state not in self.starts:
            return "0"
        expression = self._checked(replace(self.starts[state], expression=self.quantities.at_start[START + state]))
        if self._is_number(expression):
            with blaming(self.starts[state].tokens):
                if (value := read_number(evaluate(expression, {}))) < 0:
                    raise InputError(f"{quoted(state)} cannot start below zero, but is {exact(value)}")
        return str(expression)

    def _moved(self, arrow: Arrow, key: str) -> dict[str, Any]:
        source, target = (self.names.state([end]) if end else None for end in (arrow.source, arrow.target))
        return {"from": source, "to": target, key: str(self._side(arrow.right))}

    def _pulse(self, pulse: Timed) -> Pulse:
        times: dict[str, Any] = {}
        for word, expressions in pulse.times.items():
            for tokens in expressions:
                if not self.quantities.varying.isdisjoint(self._side(tokens).names()):
                    raise mistake(tokens, "the time of a pulse may use parameters, but not states or `t`")
            texts = [str(self._side(tokens)) for tokens in expressions]
            times[word] = texts if word == "at" else texts[0]
        if "at" not in times:
            times["at"], line = times["every"], pulse.arrow.right[0].span.line
            self.notes.append(
                f"Line {line}: the first pulse is at t = {times['at']}. Add `from 0` for one at the start."
            )
        with blaming(pulse.arrow.right):
            return read_record(Pulse, times | self._moved(pulse.arrow, "amount"))


def _bare(expression: Expression, is_rate: bool) -> set[str]:
    """The names outside every function. Except in a rate, not those with a number as a factor, as in `2*pi/T`."""
    is_multiple = expression.kind == "product" and any(part.kind == "number" for part in expression.parts)
    if expression.kind == "call" or (is_multiple and not is_rate):
        return set()
    inside = {name for part in expression.parts for name in _bare(part, is_rate)}
    return {expression.text} if expression.kind == "name" else inside
