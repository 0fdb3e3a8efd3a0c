"""Every sentence of the verdict and the caution. The page gets these too, so that a drag is worded as a release is.

Stars mark the bold words, and braces what is filled in.
"""

import re
from collections.abc import Mapping

LEADS = {"run": "This run", "long": "In the long run"}

# "This run" is an opening and an ending, both named by models/analysis/shape.py.
OPENINGS = {
    "none": "has *no cases* at any time",
    "steady": "*stays near* {end}{infected} throughout",
    "rise": "*rises* from {start}{infected}",
    "fall": "*falls* from {start}{infected}",
    "peak": "*peaks* at {peak}{infected} {moment}",
    "dip-peak": "dips, *peaks* at {peak} {moment}",
    "waves": "comes in *waves* of up to {peak}{infected}",
    "peak-return": "peaks, dips, *rises again*",
    "fall-return": "dips, *rises again*",
    "peak-rebound": "peaks, falls, *comes back* after the campaign",
    "fall-rebound": "falls, *comes back* after the campaign",
}
ENDINGS = {
    "gone": ", then falls to *almost nothing*.",
    "level": ", then *levels off* near {end}.",
    "rising": ", and ends at {end}, rising.",
    "falling": ", and ends at {end}, falling.",
    "turning": ", and ends at {end}.",
    # An entry that names the opening too, or the opening alone, comes first.
    "none": ".",
    "steady": ".",
    "rise rising": " to {end}, and is *still rising*.",
    "rise falling": " to end at {end}, just past its peak.",
    "rise turning": " to {end} by the end.",
    "fall gone": " to *almost nothing*.",
    "fall falling": " to {end}, and is *still falling*.",
    "fall turning": " to {end} by the end.",
    "peak falling": ", and is *still falling*, at {end}.",
    "peak rising": ", falls, and ends at {end}.",
    "peak turning": ", falls, and ends at {end}.",
    "waves gone": ", and ends at almost nothing.",
}

# "In the long run", for each kind that layouts/live/prospect.py names: a tone and a sentence, after what the curve
# must show for them to be said. The first that suits is.
LONG_RUNS = {
    "settles": [
        ("vanished below", "bad", "{after}the equations *bring it back*, to settle at {level} infected."),
        ("low below", "bad", "{after}cases *come back*, to settle at {level} {who}."),
        ("low", "bad", "{after}*a little remains*: it settles at {level} {who}."),
        ("level away", "bad", "{after}cases *drift on*, to settle at {level} {who}."),
        ("", "bad", "{after}the disease *persists*, settling at {level} {who}."),
    ],
    "waves": [
        ("vanished", "bad", "{after}the equations *bring it back in waves*, around {level}."),
        ("low", "bad", "{after}cases *come back in waves*, around {level} {who}."),
        ("level", "bad", "{after}*waves build up*, around {level} {who}."),
        ("", "bad", "{after}cases *persist in waves*, around {level} {who}."),
    ],
    "seasonal": [
        ("vanished", "bad", "{after}the equations *bring it back each cycle*{threshold}."),
        ("low", "bad", "{after}cases *keep coming back*{threshold}."),
        ("", "bad", "{after}cases *last* through the {cycles}{threshold}."),
    ],
    "seasonal-end": [
        ("gone", "good", "it *dies out* over the {cycles}{threshold}."),
        ("", "good", "{after}it *dies out*, given more time{threshold}."),
    ],
    "dies-out": [
        ("gone", "good", "the disease *dies out*."),
        ("", "good", "{after}the disease *dies out*, given more time."),
    ],
    "burns-out": [
        ("low primed", "bad", "{after}cases *can come back*, before they burn out."),
        ("gone fall", "good", "the disease *dies out*: too few are left to infect."),
        ("gone", "bad", "the outbreak *burns out*: too few are left to infect."),
        ("", "bad", "{after}the outbreak *burns out*, once too few are left to infect."),
    ],
    "elsewhere": [
        ("gone", "good", "*cases die out*, but infection lasts in another group."),
        ("", "good", "{after}*cases die out* later, but infection lasts in another group."),
    ],
    "threshold": [("", "mixed", "{after}it is *on the threshold* between dying out and spreading.")],
    "end-or-level": [("", "mixed", "it *depends on the start*: it can die out, or settle at {level} infected.")],
    "two-levels": [("", "bad", "it *depends on the start*: it can settle at {lowest}, or at {level} infected.")],
    "waves-or-level": [("", "mixed", "it *depends on the start*: waves can last, or settle at {level} infected.")],
    "end-or-waves": [("", "mixed", "it *depends on the start*: it can die out, or go on in waves.")],
    "end-or-cycle": [("", "mixed", "it *depends on the start*: a few cases fade, but many can last.")],
    "marked": [("", "mixed", "it *depends on the campaign*, which changes the population for good.")],
    "adrift": [("", "bad", "there is *no steady level*, as the population keeps changing.")],
    "no-level": [("", "bad", "a few cases would spread, but *no steady level* was found.")],
    "grows": [("", "mixed", "the model *never settles*: something in it keeps growing.")],
    "no-equilibrium": [("", "mixed", "something keeps changing: *no equilibrium* was found.")],
    "unstable": [("", "mixed", "only the curves can tell, as *no stable state* was found.")],
    "changing": [("", "mixed", "only the curves can tell, as the *rates change with time*.")],
    "pulsed": [("", "mixed", "only the curves can tell, as the equilibria *leave out the pulses*.")],
    "doubt": [("", "mixed", "the equilibria are *in doubt*, so trust the curves.")],
    "no-infection": [("", "mixed", "there is *no infection* to follow. Stable equilibria: {stable}.")],
    # Said in place of any other, where nobody is ever infected.
    "empty": [("", "mixed", "it stays *free of cases*{few}.")],
}

CAUTIONS = {
    "above": "{name} reaches {value}, but a share cannot pass 1. These values do not suit the model.",
    "below": "{name} falls to {value}, but cannot be negative. These values do not suit the model.",
    "revived": "Cases return from {value}, far below one individual; a real disease would be gone.",
    "vanished": "Cases fall far below one individual; a real outbreak would end here.",
}


def filled(phrase: str, values: Mapping[str, str]) -> list[str]:
    """Plain and bold pieces by turns. It is split first, so that a star in a model's own words stays a star."""
    return [re.sub(r"\{(\w+)\}", lambda name: values.get(name[1], ""), piece) for piece in phrase.split("*")]
