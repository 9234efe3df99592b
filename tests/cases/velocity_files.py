"""The picks of two gathers whose velocities differ by 30%, written as other programs write them."""

from typing import Any

from rsfradon_synthetic.hyperbolas import SPEEDS, TIMES

FACTORS = {100: 1.0, 200: 1.3}
PICKS = [(c, t, k * v) for c, k in FACTORS.items() for t, v in zip(TIMES, SPEEDS, strict=True)]


def listed(values: Any) -> str:
    return ",".join(f"{v:g}" for v in values)


def table(title: str, row: str) -> str:
    return title + "".join(row.format(c=c, s=t, ms=1000 * t, v=v) for c, t, v in PICKS)


def cards(name: str) -> str:
    pairs = [
        [f"{1000 * t:8.0f}{k * v:8.0f}" for t, v in zip(TIMES, SPEEDS, strict=True)]
        for k in FACTORS.values()
    ]
    return "".join(f"{name:8}{c:8}\n{''.join(p)}\n" for c, p in zip(FACTORS, pairs, strict=True))


def sunmo_text(end: str = "") -> str:
    lists = [
        f"tnmo={listed(TIMES)}{end}\nvnmo={listed(k * SPEEDS)}{end}\n" for k in FACTORS.values()
    ]
    return f"cdp={listed(FACTORS)}{end}\n" + "".join(lists)
