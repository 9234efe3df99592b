"""Every generator and small job, as a figure in dB by which a rule can be judged."""

import logging
import os
import shlex
import tempfile
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any

import numpy as np

import rsfradon
from cases import awkward_gathers, bad_inputs, controls, near_misses, primaries, processed_gathers
from cases.folder import Folder
from rsfradon.base.errors import RadonError, log
from rsfradon.cli.run import run
from rsfradon.options.programs import PROGRAMS
from rsfradon_synthetic import basins, earth, gathers, marine_line
from rsfradon_synthetic.experiments import (
    basin_demultiple,
    filling,
    following,
    guide,
    neighbours,
    trials,
)
from rsfradon_synthetic.hyperbolas import DT
from rules import scenarios
from support import SHARED

Job = Callable[[], float]
METHODS: dict[str, Any] = {
    "sparse": rsfradon.radonsparse,
    "steer": rsfradon.steer,
    "aa": partial(rsfradon.radonaa, robust=True),
}
# Primaries that are kept this well are whole, and no rule gains by keeping them better.
WHOLE = 35.0
# No default was tuned on these seeds. The first gets picks that are 4% off, and the second none.
BASIN_RUNS = (4, "4% off"), (5, "none"), (3, "exact")
PROGRAM_JOBS = [*awkward_gathers.JOBS, *controls.PICKS, *controls.CONTROLS, *primaries.JOBS]


class InProcess(Folder):
    """Runs a program in this process, where its rules can be switched off."""

    def shell(self, command: str) -> None:
        name, *words = shlex.split(command)
        said, handler, before = list[str](), logging.Handler(), os.getcwd()
        handler.addFilter(lambda record: bool(said.append(record.getMessage())))  # type: ignore
        log.addHandler(handler)
        os.chdir(self.path)
        try:
            run(PROGRAMS[name], words)
            self.status = 0
        except RadonError as error:
            self.status, said = 1, [str(error)]
        finally:
            os.chdir(before)
            log.removeHandler(handler)
        self.said = " ".join(said)


def of_a_program(case: Any) -> float:
    with tempfile.TemporaryDirectory() as path:
        return float(case(InProcess(path))[0])


def of_a_basin(name: str, seed: int, picks: str, method: Any, has_multiples: bool) -> float:
    one = basins.make(name, seed)
    given = {
        "offset": one.offsets,
        "vnmo": basin_demultiple.PICKS[picks](one.velocity, (-1) ** seed),
    }
    signal = method(one.raw if has_multiples else one.wanted, DT, result="signal", **given)
    return basins.score(signal, one) if has_multiples else min(basins.kept(signal, one), WHOLE)


def of_a_trial(make: Any, name: str, seed: int, method: Any, **more: Any) -> float:
    trial = make(name, seed)
    return trial.measure(trials.ours(method, trial, **more))[0]


@cache
def short_line(name: str) -> marine_line.Line:
    return marine_line.make(name, 0).part(list(range(40, 46)))


def of_a_line(name: str, method: Any, is_raw: bool = False, **more: Any) -> float:
    line, given = short_line(name), {"result": "signal", **more}
    if not is_raw:
        given = guide.JOB | given
        return marine_line.scores(method(line.data, DT, offset=line.offsets, **given), line)[0]
    signal = method(line.raw, DT, offset=line.offsets, vnmo=1.04 * line.velocity, **given)
    return marine_line.scores(marine_line.corrected(signal, line.offsets, line.velocity), line)[0]


@cache
def swept(sweep: Any, step: Any) -> processed_gathers.Trial:
    return sweep(earth.make("deep", 3), step, np.random.default_rng(3))[0]


def of_a_sweep(sweep: Any, step: Any, method: Any) -> float:
    score, kept = processed_gathers.measured(method, swept(sweep, step))
    return score - max(processed_gathers.ENOUGH - kept, 0) / 3


@cache
def followed_line(name: str) -> following.ShortLine:
    return following.CASES[name]()


three_gathers, filling_case = cache(guide.three_gathers), cache(filling.make)
wave_equation, parabolas = cache(trials.wave_equation), cache(trials.parabolas)


def _generators() -> Iterator[tuple[str, Job]]:
    for name in basins.CASES:
        for seed, picks in BASIN_RUNS:
            method = METHODS["steer" if picks == "exact" else "sparse"]
            job = partial(of_a_basin, name, seed, picks, method)
            yield f"basin {name}, picks {picks}", partial(job, True)
            yield f"basin {name}, picks {picks}, kept", partial(job, False)
    for program, method in METHODS.items():
        for name in earth.CASES:
            more = {"pcut": "auto"} if program == "sparse" else {}
            job = partial(of_a_trial, wave_equation, name, 3, method, **more)
            yield f"earth {name}, {program}", job
        for name in gathers.CASES:
            yield f"parabolas {name}, {program}", partial(of_a_trial, parabolas, name, 3, method)
    if (SHARED / "data").is_dir():
        field = cache(lambda *_: trials.field(SHARED / "data"))
        yield "field, sparse", partial(of_a_trial, field, "", 0, METHODS["sparse"])
    for name in ("fold15", "noisy", "rugged"):
        yield f"line {name}", partial(of_a_line, name, METHODS["sparse"])
    yield "line fold30, raw", partial(of_a_line, "fold30", METHODS["sparse"], is_raw=True)
    yield "line fold15, aa", partial(of_a_line, "fold15", METHODS["aa"])


def _ordinary_damage() -> Iterator[tuple[str, Job]]:
    for sweep, steps in processed_gathers.SWEEPS.items():
        for step, program in zip(steps[::-1], ("sparse", "steer", "aa"), strict=False):
            job = partial(of_a_sweep, sweep, step, METHODS[program])
            yield f"{sweep.__name__} {step}, {program}", job
    for case in (bad_inputs.FLOORS | near_misses.FLOORS).keys() - {near_misses.rising_noise}:
        for program in ("sparse", "steer"):
            job = partial(lambda c, m: min(gathers.score(*c(m)), 45), case, METHODS[program])
            yield f"{case.__name__}, {program}", job
    for case in PROGRAM_JOBS:
        yield case.__name__, partial(of_a_program, case)


def _controls() -> Iterator[tuple[str, Job]]:
    for name, change in neighbours.CASES.items():
        job = partial(lambda one: neighbours.scores(rsfradon.steer, one)[1], change)
        yield f"neighbours {name}", job
    for name in ("fold15", "noisy", "rugged"):
        yield f"neighbours line {name}", partial(of_a_line, name, METHODS["steer"], neighbours=2)
    for name in (
        *("fold30, a dip of 3 ms a gather", "fold30, a fault of 20 ms", "fold30, every 11"),
        *("fold15, statics of 1.5 ms", "exact parabolas, a deep fault of 20 ms"),
        *("exact parabolas, a dip of 1 ms a gather", "noisy, unrelated"),
    ):
        yield f"following {name}", partial(lambda one: followed_line(one).scores().mean(), name)
    for name in ("rugged", "fold30"):
        yield f"guide {name}", partial(lambda n: guide.demultiple(*three_gathers(n, 0))[0], name)
    for name in filling.MISSING:
        yield f"filling {name}", partial(lambda n: filling.ours(filling_case(n, 0))[0], name)


JOBS: dict[str, Job] = dict(sorted([*_generators(), *_ordinary_damage(), *_controls()]))
JOBS |= scenarios.JOBS
