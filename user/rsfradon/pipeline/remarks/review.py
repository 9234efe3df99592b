"""What qc= keeps of a run as it goes by, in bounded memory."""

from dataclasses import replace

import numpy as np
from numpy import ndarray

from ...dsp.spectra import frequencies
from ...dsp.zeros import unmuted
from ...formats.pictures import Example, Figures, Labels, Picture
from ...geometry import Gather, Geometry
from ..lines.base import Line
from ..planning.axis_keys import p_axis_keys
from ..planning.inputs import Inputs
from ..planning.p_axis import moveout_offset
from ..planning.plan import Plan
from ..planning.units import seconds_per_unit

_MOST_EXAMPLES, _MOST_STACKED = 3, 1500


class Review:
    """A review keeps a few full gathers along the line, a thinned stack, and figures by gather."""

    def __init__(self, gathers: int | None) -> None:
        self._part = -(-(gathers or 1) // _MOST_EXAMPLES)
        self._stride = -(-(gathers or 1) // _MOST_STACKED)
        self._examples: dict[int, Example] = {}
        self.stacks: dict[int, ndarray] = {}
        self.figures: list[Figures] = []

    def add(self, example: Example, misfit: float, distrusted: int) -> None:
        gather, noise = example.gather, example.noise
        data = gather.samples.astype(np.float64)
        removed = float(np.sum(noise.astype(np.float64) ** 2) / (np.sum(data**2) or 1.0))
        self.figures.append(Figures(gather.number, misfit, removed, distrusted))
        if gather.number % self._stride == 0:
            fold = np.maximum(unmuted(gather.samples).sum(axis=0), 1)
            self.stacks[gather.number] = (np.stack([data.sum(0), noise.sum(0)]) / fold).astype("f4")
        self._offer(example)
        # A pipe's length is unknown, so its parts and its stride grow.
        if len(self.stacks) > 2 * _MOST_STACKED:
            self._stride *= 2
            self.stacks = {n: stack for n, stack in self.stacks.items() if n % self._stride == 0}
        if len(self._examples) > _MOST_EXAMPLES:
            self._part *= 2
            examples, self._examples = self._examples, {}
            for one in examples.values():
                self._offer(one)

    def merge(self, other: "Review") -> None:
        self.stacks |= other.stacks
        self.figures += other.figures
        for example in other.examples:
            self._offer(example)

    @property
    def examples(self) -> list[Example]:
        return [self._examples[part] for part in sorted(self._examples)]

    def _offer(self, example: Example) -> None:
        part = example.gather.number // self._part
        held = self._examples.get(part)
        if held is None or self._merit(example.gather) > self._merit(held.gather):
            # Copies, since the arrays may be views of a whole batch.
            gather = replace(example.gather, samples=example.gather.samples.copy(), headers=None)
            self._examples[part] = example._replace(gather=gather, noise=example.noise.copy())

    def _merit(self, gather: Gather) -> tuple[int, float]:
        return len(gather.offsets), -abs(gather.number % self._part - self._part / 2)


def picture_labels(inputs: Inputs, line: Line, widest: Geometry, plan: Plan, drawn: int) -> Labels:
    """Return the words on the picture of a run that has seen so many gathers."""
    source, time_unit = inputs.source, inputs.source.string("unit1")
    keys = p_axis_keys(widest, time_unit, line.offset_unit)
    p, third = (
        f"{keys.get(f'label{i}')} ({keys.get(f'unit{i}')})".removesuffix(" ()") for i in (2, 3)
    )
    p_scale = 1.0
    if (far := moveout_offset(widest, plan)) and not widest.crossline:
        p = f"Moveout at offset {far:g} ({time_unit or 's'})"
        p_scale = float(widest.curve.g(np.array(far)))
    title = f"{inputs.options.program.name} on {source.name}"
    if inputs.options.raw.vnmo is not None:
        title += ", shown after NMO"
    if drawn < (line.count or 0):
        title += f", {drawn} resumed gathers of {line.count}"
    down = f"{source.string('label1') or 'Time'} ({'s' if time_unit is None else time_unit})"
    offset = f"Offset ({line.offset_unit or 'as given'})"
    return Labels(
        title,
        down.removesuffix(" ()"),
        offset,
        p,
        third,
        p_scale,
        seconds_per_unit(source),
        plan.separates,
    )


def panel_picture(panel: ndarray, zone: ndarray | None, solved: Geometry) -> Picture:
    """Return a panel (k, rows, ntau) as it is drawn.

    One that has a third axis is shown from above, by the energy of each curve over all tau.
    """
    zone = zone if zone is not None and zone.shape == panel.shape[1:] else None
    if not solved.third:
        values = panel[0].copy()
        return Picture("panel", values, zone, solved.p.values, solved.tau)
    power = np.sum(panel.astype(np.float64) ** 2, axis=0) + 1e-300
    shape = solved.third.n, solved.p.n
    if zone is not None:
        zone = np.average(zone, axis=1, weights=power).reshape(shape).T
    amplitudes = np.sqrt(power.sum(axis=1)).reshape(shape).T
    return Picture("map", amplitudes, zone, solved.p.values, solved.third)


def spectrum_picture(spectrum: ndarray, shown: Geometry) -> Picture:
    """Return a dispersion image as it is drawn: within its band, and over all planes."""
    hertz = frequencies(shown.time)
    count = int(min(shown.fmax / hertz.d + 1, hertz.n))
    values = spectrum.reshape(-1, shown.p.n, hertz.n).max(axis=0)[:, :count]
    return Picture("spectrum", values, None, shown.p.values, replace(hertz, n=count))
