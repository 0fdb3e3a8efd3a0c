"""Reads a verdict as a student would, and holds each of its claims and numbers against a curve.

It knows only the words. Its margins lie a little outside the product's, so a borderline curve can be told either way.
"""

import re
from dataclasses import dataclass

import numpy as np
from scipy.signal import find_peaks

NUMBER = r"(\d+(?:,\d{3})*(?:\.\d+)?(?:×10[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)?%?)"
WHO = r"(?: of \w+)?(?: infected)?(?: people| rats)?"
_PLAIN = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789", ",%")


def number(text):
    return float(text.replace("×10", "e").translate(_PLAIN)) / (100 if text.endswith("%") else 1)


@dataclass
class Run:
    times: np.ndarray
    cases: np.ndarray
    campaigns: list[tuple[float, float]]
    beyond: np.ndarray | None = None
    """The cases from the horizon until long after every campaign, if those could be solved for."""

    def __post_init__(self):
        self.top, self.start, self.end, self.horizon = self.cases.max(), self.cases[0], self.cases[-1], self.times[-1]
        self.later = None if self.beyond is None else self.beyond[len(self.beyond) // 2 :]
        self.last_tenth = self.cases[self.times >= 0.9 * self.horizon]

    def at(self, time):
        return np.interp(time, self.times, self.cases)

    def is_about(self, said, true):
        """Three digits, and what the solvers call zero."""
        return abs(said - true) <= 0.006 * true + 1e-5 * self.top

    def troughs(self, depth):
        return find_peaks(-self.cases, prominence=depth * self.top)[0]

    def heads(self, way):
        return way * (self.end - self.at(0.99 * self.horizon)) > 0

    def peaks(self, height, time):
        is_then = self.at(np.linspace(0.994, 1.006, 25) * time).max() > 0.995 * self.top
        return self.is_about(height, self.top) and is_then and self.top > max(self.start, self.end)

    def only(self, way):
        """No visible move goes the other way."""
        values = way * self.cases
        return values[-1] > values[0] and (np.maximum.accumulate(values) - values).max() < 0.06 * self.top

    def rebounds(self):
        def is_trough(end):
            before, after = self.cases[self.times < end], self.cases[self.times > end]
            return end < self.horizon and min(before.max(), after.max()) > self.at(end) - 0.01 * self.top

        return len(self.troughs(0.04)) > 0 and any(is_trough(end) for _, end in self.campaigns)

    @property
    def resting_level(self):
        """None unless the later cases have plainly come to rest above zero."""
        if self.later is not None and np.ptp(self.later) < 1e-4 * self.later[-1] and self.later[-1] > 1e-9 * self.top:
            return self.later[-1]
        return None

    def can_settle(self, *levels):
        return self.resting_level is None or any(abs(each / self.resting_level - 1) < 0.01 for each in levels)

    def is_over(self):
        """Gone from the chart, and no outbreak follows."""
        return self.end < 0.011 * self.top and (self.beyond is None or self.beyond.max() < 0.05 * self.top)

    def can_end(self):
        if self.later is None:
            return True
        first, second = (half.max() for half in np.array_split(self.later, 2))
        is_repeating = len(find_peaks(self.later)[0]) > 6 and second > 0.99 * first > 1e-3 * self.top
        return self.resting_level is None and not is_repeating


N = NUMBER
# Each pattern takes its words out of the sentence, and none may be left over.
THIS_RUN = {
    r"has no cases at any time": lambda run: run.top == 0,
    rf"stays near {N}{WHO} throughout": lambda run, x: run.is_about(x, run.end) and np.ptp(run.cases) < 0.06 * run.top,
    rf"^rises from {N}{WHO}": lambda run, x: run.is_about(x, run.start) and run.only(+1),
    rf"^falls from {N}{WHO}": lambda run, x: run.is_about(x, run.start) and run.only(-1) and run.top < 1.02 * x,
    rf"^peaks at {N}{WHO} \w+ \w+ {N}": lambda run, x, t: run.peaks(x, t) and not len(run.troughs(0.06)),
    rf"^dips, peaks at {N} \w+ \w+ {N}": lambda run, x, t: run.peaks(x, t) and len(run.troughs(0.04)) > 0,
    rf"comes in waves of up to {N}{WHO}": lambda run, x: (
        run.is_about(x, run.top) and len(find_peaks(np.r_[0, run.cases, 0], prominence=0.04 * run.top)[0]) >= 2
    ),
    r"^peaks(?=, (?:dips|falls))": lambda run: run.cases[: run.troughs(0.04)[-1]].max() > 1.005 * run.start,
    r"falls, comes back after the campaign": Run.rebounds,
    r"dips, rises again": lambda run: len(run.troughs(0.04)) >= 1 >= len(run.troughs(0.06)),
    r"(?:then falls to|and ends at|to) almost nothing": lambda run: run.end < min(0.011 * run.top, 1.01),
    rf"then levels off near {N}": lambda run, x: run.is_about(x, run.end) and np.ptp(run.last_tenth) < 0.025 * x,
    r"(?:and is still|,) rising": lambda run: run.heads(+1),
    r"(?:and is still|,) falling": lambda run: run.heads(-1),
    r"just past its peak": lambda run: run.heads(-1) and run.end > 0.94 * run.top,
    r", falls(?=,)": lambda run: run.end < 0.96 * run.top or len(run.troughs(0.001)) > 0,
    rf"(?:to end at|and ends at|to|at) {N}(?: by the end)?": lambda run, x: run.is_about(x, run.end),
}
LONG_RUN = {
    r"after the campaign": lambda run: any(end >= run.horizon for _, end in run.campaigns),
    rf"the disease persists, settling at {N}{WHO}": lambda run, x: (
        run.end > 0.04 * run.top
        and run.can_settle(x)
        # A curve that has levelled off must have done so there.
        and (np.ptp(run.last_tenth) > 0.01 * min(run.end, np.ptp(run.cases)) or abs(run.end / x - 1) < 0.06)
    ),
    rf"the equations bring it back, to settle at {N}{WHO}": lambda run, x: (
        run.end < min(0.011, 0.51 * x) and run.can_settle(x)
    ),
    rf"cases come back, to settle at {N}{WHO}": lambda run, x: run.end < 0.51 * x and run.can_settle(x),
    rf"a little remains: it settles at {N}{WHO}": lambda run, x: x < 0.11 * run.top and run.can_settle(x),
    rf"cases drift on, to settle at {N}{WHO}": lambda run, x: abs(run.end / x - 1) > 0.04 and run.can_settle(x),
    rf"cases persist in waves, around {N}{WHO}": lambda run, _: run.end > 0.04 * run.top and run.can_settle(),
    rf"(?:the equations bring it|cases come) back in waves, around {N}{WHO}": lambda run, _: (
        run.end < 0.06 * run.top and run.can_settle()
    ),
    rf"waves build up, around {N}{WHO}": lambda run, _: run.can_settle(),
    r"cases last through the (?:seasons|cycles)": lambda run: run.end > 0.04 * run.top,
    r"cases keep coming back|the equations bring it back each cycle": lambda run: run.end < 0.06 * run.top,
    r"cases can come back, before they burn out": lambda run: run.end < 0.06 * run.top and run.can_end(),
    r"given more time|once too few are left to infect|later(?=,)": lambda run: run.end > 0,
    r"(?:the disease dies out|the outbreak burns out): too few are left to infect": Run.is_over,
    r"(?:the disease|it) dies out(?: over the \w+)?(?=\.| \()|cases die out(?=,)": lambda run: (
        run.end < 0.011 * run.top and run.can_end()
    ),
    r"(?:the disease|it) dies out|the outbreak burns out|cases die out": Run.can_end,
    rf"it depends on the start: (?:it can die out|waves can last), or settle at {N}{WHO}": Run.can_settle,
    rf"it depends on the start: it can settle at {N}, or at {N}{WHO}": Run.can_settle,
    r"it depends on the start: it can die out, or go on in waves": Run.can_settle,
    r"it stays free of cases": lambda run: run.top == 0 and (run.later is None or not run.later.any()),
    r"it depends on the campaign, which changes the population for good": lambda run: bool(run.campaigns),
}
# These say nothing that one curve of the infected could refute.
_ASIDES = (
    r"but infection lasts in another group|\(periodic threshold [\d.]+\)"
    r"|though a few would spread|and a few would not spread|it is on the threshold between dying out and spreading"
    r"|it depends on the start: a few cases fade, but many can last|the equilibria are in doubt, so trust the curves"
    r"|there is no steady level, as the population keeps changing"
    r"|a few cases would spread, but no steady level was found"
    r"|the model never settles: something in it keeps growing|something keeps changing: no equilibrium was found"
    r"|only the curves can tell, as (?:no stable state was found|the rates change with time)"
)


def contradictions(verdict, run):
    """The claims that the run refutes, and any words that are not understood."""
    sentences = re.fullmatch(r"This run (.*) In the long run (.*)", verdict).groups()
    found = []
    for sentence, claims in zip(sentences, (THIS_RUN, LONG_RUN), strict=True):
        for pattern, holds in claims.items():
            while claim := re.search(pattern, sentence):
                sentence = sentence.replace(claim[0], "|", 1)
                if not holds(run, *map(number, claim.groups())):
                    found.append(claim[0])
        if re.search(r"\w", unread := re.sub(_ASIDES, "", sentence)):
            found.append(f"not understood: {unread}")
    return found
