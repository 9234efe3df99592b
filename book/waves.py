"""Analytic events, so that the data owe nothing to the transform that is tested on them."""

from math import pi

from rsf.proj import Flow


def wave(name: str, grid: str, arrival: str, hertz: float, amplitude: float = 1) -> None:
    """A Ricker wavelet at a time that depends on the positions x2 and x3."""
    Flow(
        name,
        None,
        f"""math {grid} output="({pi * hertz:g}*(x1-({arrival})))^2" |
        math output="{amplitude}*(1-2*input)*exp(-input)" """,
    )
