"""What to give in place of the parameters of sfradon, sfslant and suradon."""

from ..base.errors import Message, Name

_HIGH_RESOLUTION = "sfradonsparse gives high resolution, and tunes itself"
_FILLING = "to fill in traces, give {result:filled}"
# Each advice is the template of a `Message`.
_ADVICE = {
    "sfradon": dict.fromkeys(("spk", "ns", "tol", "perc", "fact"), _HIGH_RESOLUTION),
    "sfslant": {
        "anti": "give {aa:y} or {aa:n}",
        "p1": "antialiasing here always takes p = 0 as its reference",
    },
    "suradon": {
        "choose": "for 0, 1, 2 and 3 give {result:model}, signal, noise and fit, and for 4 {adj:n}",
        "igopt": "for 1, 2, 3 and 4 give {curve:parabolic}, foster, linear and abs",
        "offref": "give {x0}",
        "depthref": "give {depth}",
        "pmin": "give {p0}, in seconds and not in ms",
        "pmax": "give {np} and {dp}, with the step in seconds and not in ms",
        "pmula": "give {pcut}, in seconds and not in ms",
        "pmulb": "give {pcut} as a list with {tcut}, in seconds and not in ms",
        "prewhite": "leave it out, or give {eps}, which is an absolute damping",
        "cdpkey": "give {key}",
        "f1": "give {fmax}",
        "f2": "give {fmax}",
        "nwin": "the mute is found from the data; see {mute}",
        "ltaper": "the cut has no taper; for one, give {mask}",
        "nxmax": "the fold needs no limit",
        **dict.fromkeys(("ninterp", "freq1", "freq2", "lagc", "lent", "lenx", "xopt"), _FILLING),
    },
}


def translation(name: str, fate: str) -> Message | None:
    """Return what to say of a parameter that belongs to one of those programs.

    `fate` says what becomes of it here.
    """
    for program, advice in _ADVICE.items():
        if name in advice:
            return Message("{} is {}'s, {}; {}", Name(name), program, fate, Message(advice[name]))
    return None
