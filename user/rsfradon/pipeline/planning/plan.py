"""What a Radon job will do, decided once from its options."""

from dataclasses import dataclass

from ...base.errors import RadonError
from ...conditioning.chain import Treatment
from ...geometry import Geometry
from ...options.program import Options


@dataclass(frozen=True)
class Plan:
    """`inverts` is false for the plain operator and its adjoint.

    `writes_panel`: the panel is the result, so it keeps the user's axes and must give the gather
    back. Otherwise the axes grow to hold every event. `default_axes` says of p and of py whether
    the program chose them. `separates`: there is a rejected zone to work out. With
    `speaks_of_moveout`, p is in units that the user has not chosen, and is told in seconds.
    """

    inverts: bool
    writes_panel: bool
    default_axes: tuple[bool, bool]
    separates: bool
    needs_fit: bool
    warns_of_outliers: bool
    warns_of_decay: bool
    checks_aliasing: bool
    checks_nmo: bool
    is_spectrum: bool
    is_reviewed: bool
    speaks_of_moveout: bool
    treatment: Treatment

    @property
    def widens(self) -> bool:
        return self.inverts and not self.writes_panel

    def as_solved(self, shown: Geometry) -> Geometry:
        """Return the geometry with the tau axis that is solved for."""
        return shown if self.writes_panel else shown.covering()


def make_plan(options: Options) -> Plan:
    task, traces, given, run = options.task, options.traces, options.given, options.run
    inverts = task.adj and task.inv is not False
    writes_panel = not task.adj or (
        task.result != "spectrum" and (not inverts or task.result == "model")
    )
    if inverts and options.curve.rho:
        raise RadonError("rho=y stands in for an inversion, so it needs inv=n")
    for name in sorted({"wout", "qc"} & given) if not inverts else ():
        raise RadonError(f"{name}= needs an inversion: adj=y inv=y")
    is_linear = options.program.method_class.linear
    # A spectrum is read by its peaks, which a shot's decay would blur whatever the method.
    balances = (traces.robust or task.result == "spectrum") and not writes_panel
    treatment = Treatment(
        finds_mute=isinstance(traces.mute, str) and traces.mute == "auto",
        removes_bias=not (is_linear and writes_panel),
        balance=balances if traces.balance is None else traces.balance,
        robust=traces.robust,
        adapt=traces.adapt,
        is_linear=is_linear and not traces.robust,
        keeps_amplitudes=writes_panel,
    )
    is_default = task.adj and not {"p0", "np", "nv", "na", "a0", "da"} & given
    has_rule = bool({"pcut", "plow", "vcut", "mask", "vnmo"} & given)
    if options.raw.neighbours and not inverts:
        raise RadonError("neighbours= needs an inversion: adj=y inv=y")
    return Plan(
        inverts=inverts,
        writes_panel=writes_panel,
        default_axes=(is_default, task.adj and not {"p0", "py0"} & given),
        separates=task.result in ("noise", "signal")
        or "zone" in given
        or (has_rule and bool(run.qc)),
        needs_fit=task.result == "fit" or not task.adj or bool(run.verb or run.qc),
        warns_of_outliers=not traces.robust and "robust" not in given,
        warns_of_decay=not (balances or writes_panel or {"balance", "robust"} & given),
        checks_aliasing="aa" not in given | options.recalled,
        checks_nmo=task.result in ("noise", "signal") and "vnmo" not in given,
        is_spectrum=task.result == "spectrum",
        is_reviewed=bool(run.qc),
        speaks_of_moveout=task.adj and "x0" not in given and not {"p0", "dp"} & given,
        treatment=treatment,
    )
