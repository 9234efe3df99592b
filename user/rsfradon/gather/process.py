"""What happens to a gather, from its recorded samples to its result."""

from dataclasses import replace
from functools import partial

from ..conditioning.chain import Conditioned
from ..conditioning.signal_band import remove_out_of_band
from ..geometry import Gather
from ..methods.base import Solution, WarmStart
from ..separation.noise import separate_noise
from ..separation.shares import in_moveout
from ..velocity.refine import refine_velocities
from .axes import chosen_axes, recorded_geometry
from .guide import apply_guide
from .neighbours import with_neighbours
from .result import Problem, Result
from .round_trip import complete_panel
from .settings import Settings
from .shots import has_ground_roll, remove_slow_noise


def process(gather: Gather, settings: Settings, last: WarmStart | None = None) -> Result:
    """Return a gather's panel and all that follows from it, starting from the `last` if given.

    The three steps are apart so that gathers which share a factorization can meet at the solve.
    """
    if has_ground_roll(gather, settings):
        return remove_slow_noise(gather, settings, _in_one_piece)
    return _in_one_piece(gather, settings, last)


def _in_one_piece(gather: Gather, settings: Settings, last: WarmStart | None = None) -> Result:
    problem = pose(gather, settings)
    solve = partial(settings.method.solve_from, last) if last else settings.method.solve
    return conclude(problem, solve(problem.operator, problem.conditioned))


def pose(gather: Gather, settings: Settings) -> Problem:
    """Return d and L of the problem d = L m."""
    spread = recorded_geometry(gather, settings.axes)
    inside = remove_out_of_band(gather, spread, settings.treatment)
    velocity, path = refine_velocities(inside, settings.velocity)
    conditioned = Conditioned(inside, spread, settings.treatment, velocity)
    search = settings.velocity
    is_sought = search and (search.reach or not search.has_picks)
    if is_sought and conditioned.moveout and conditioned.delays.any():
        # Statics and wobble have blurred the semblance, so look again without them.
        sharper = conditioned.moveout.without_delays(inside, conditioned.delays)
        delays = conditioned.delays if path else None
        velocity, path = refine_velocities(sharper, settings.velocity)
        conditioned = Conditioned(inside, spread, settings.treatment, velocity, delays)
    geometry = chosen_axes(gather, conditioned.traces, settings.axes, settings.zone)
    operator = settings.operators.of(geometry)
    settings = replace(settings, zone=in_moveout(settings.zone, velocity, geometry))
    return Problem(gather, settings, conditioned, operator, path)


def conclude(problem: Problem, solution: Solution) -> Result:
    """Return the result of a solved problem. It restores its fit and its noise when asked."""
    solution = with_neighbours(problem, solution)
    solution = complete_panel(problem, solution)
    separation = separate_noise(
        solution, problem.operator, problem.conditioned, problem.settings.zone
    )
    return apply_guide(Result(problem, solution, separation), process)
