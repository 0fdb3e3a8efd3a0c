"""Each result that a paper prints, beside the value computed now."""

import re
from dataclasses import dataclass

from scipy.optimize import linear_sum_assignment

from models.analysis.measures import Measures, Value
from models.errors import InputError, quoted
from models.model import Model
from models.model_file import Correction, Printed
from models.numbers import rounded
from models.scenario import preset_scenario
from models.schema import located

AGREES, CORRECTED, DIFFERS, FINDING = "agrees", "agrees after a correction", "does not agree", "our finding"
_DIGITS = r"\d+(?:\.(\d+))?(?:e([-+]?\d{1,3}))?"
_NUMBER = re.compile(rf"[-+]?{_DIGITS}(?:[-+]{_DIGITS}i)?")
_WORDS = {"yes": True, "no": False}


@dataclass(frozen=True)
class Check:
    label: str
    printed: str
    computed: str
    verdict: str
    reason: str


def check_paper(model: Model) -> list[Check]:
    measures = {preset: Measures(preset_scenario(model, preset)) for preset in model.presets}
    checks: list[Check] = []
    claimed: list[Value] = []
    for number, printed in enumerate(model.file.printed, 1):
        with located(f"printed result {number}"):
            checks.append(_check(model, printed, measures, claimed))
    return checks


def _check(model: Model, printed: Printed, measures: dict[str, Measures], claimed: list[Value]) -> Check:
    """`claimed` collects the eigenvalues that earlier rows account for, so that later rows show the others."""

    def attempt(change: Correction) -> tuple[bool, str]:
        measure, preset = change.measure or printed.measure, change.preset or printed.preset
        computed = measures[preset_scenario(model, preset).preset](measure)
        texts = [text for text in change.value or printed.value if text != "none"]
        if measure.startswith("eigenvalues"):
            others = [value for value in computed if value not in claimed]
            computed = _nearest(texts, others if len(others) >= len(texts) else computed)
        agrees = len(texts) == len(computed) and all(
            _agrees(text, value, printed.tolerance) for text, value in zip(texts, computed, strict=True)
        )
        claimed.extend(computed if agrees else [])
        return agrees, ", ".join(map(_shown, computed)) or "none"

    agrees, computed = attempt(Correction())
    if not printed.value:
        # Silence is no error, so there is nothing to agree or differ with.
        return Check(printed.label, "–", computed, FINDING, printed.reason)
    verdict = AGREES if agrees else DIFFERS
    if not agrees and printed.correction and (corrected := attempt(printed.correction))[0]:
        verdict = CORRECTED
        computed += f"; corrected: {corrected[1]}" if corrected[1] != computed else ""
    return Check(printed.label, ", ".join(printed.value).replace("-", "−"), computed, verdict, printed.reason)


def _read(text: str) -> tuple[complex, float]:
    """A printed number and one unit of its last digit, as papers both round and truncate."""
    if not (match := _NUMBER.fullmatch(text)):
        raise InputError(f"{quoted(text)} should be a number, `yes`, `no` or `none`")
    value = complex(text.replace("i", "j"))
    return value, 10.0 ** min(300, int(match[2] or 0) - len(match[1] or "")) if value else 1e-9


def _agrees(text: str, computed: Value, tolerance: float) -> bool:
    if text in _WORDS:
        return _WORDS[text] is computed
    value, last_digit = _read(text)
    return abs(value - computed) <= max(last_digit, max(tolerance, 1e-8) * abs(value))


def _nearest(texts: list[str], computed: list[Value]) -> list[Value]:
    """Pair each printed eigenvalue with a computed one, so that the distances are smallest in all."""
    if not computed or not texts:
        return computed
    distances = [[abs(_read(text)[0] - value) ** 0.5 for value in computed] for text in texts]
    return [computed[index] for index in linear_sum_assignment(distances)[1]]


def _shown(value: Value) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    imaginary = f" {'+' if value.imag > 0 else '−'} {rounded(abs(value.imag), 5)}i" if value.imag else ""
    return rounded(value.real, 6).replace(",", "") + imaginary
