"""What a Radon job will do, decided once from its options."""

from dataclasses import dataclass

from ...base.errors import RadonError
from ...conditioning.chain import Treatment
from ...geometry import Geometry
from ...options.program import Options


@dataclass(frozen=True)
class Plan:
    """A plan says what is solved for, what is made of it, and what is checked."""

    # This is false for the plain operator and its adjoint.
    inverts: bool
    # A panel that is the result keeps the user's axes, and must give the gather back. Otherwise
    # the axes grow to hold every event.
    writes_panel: bool
    # These say of p and of py whether the program chose the axis.
    default_axes: tuple[bool, bool]
    treatment: Treatment
    # A rejected zone, a fit, a spectrum and the picture of qc= are made only if they are needed.
    separates: bool
    needs_fit: bool
    is_spectrum: bool
    is_reviewed: bool
    # A check is left out where the user has given the parameter that it would advise.
    warns_of_outliers: bool
    warns_of_decay: bool
    checks_aliasing: bool
    checks_nmo: bool
    # Where the user has chosen no unit for p, it is told as the moveout in seconds.
    speaks_of_moveout: bool

    @property
    def widens(self) -> bool:
        return self.inverts and not self.writes_panel

    def as_solved(self, shown: Geometry) -> Geometry:
        """Return the geometry with the tau axis that is solved for."""
        return shown if self.writes_panel else shown.covering()


def make_plan(options: Options[object]) -> Plan:
    """Return the plan, or refuse parameters that do not go with the direction of the transform."""
    task, traces, given, run = options.task, options.traces, options.given, options.run
    inverts = task.adj and task.inv is not False
    _refuse_misplaced(options, inverts)
    is_spectrum, subtracts = task.result == "spectrum", task.result in ("noise", "signal")
    writes_panel = not task.adj or task.result == "model" or not (inverts or is_spectrum)
    # A spectrum is read by its peaks, which a shot's decay would blur whatever the method.
    balances = (traces.robust or is_spectrum) and not writes_panel

    def gives(*names: str) -> bool:
        return not given.isdisjoint(names)

    has_rule = gives("pcut", "plow", "vcut", "mask", "vnmo")
    chooses_p = task.adj and not gives("p0", "np", "nv", "na", "a0", "da")
    return Plan(
        inverts=inverts,
        writes_panel=writes_panel,
        default_axes=(chooses_p, task.adj and not gives("p0", "py0")),
        separates=subtracts or gives("zone") or (has_rule and bool(run.qc)),
        needs_fit=task.result == "fit" or not task.adj or bool(run.verb or run.qc),
        warns_of_outliers=not (traces.robust or gives("robust")),
        warns_of_decay=not (balances or writes_panel or gives("balance", "robust")),
        checks_aliasing="aa" not in given | options.recalled,
        checks_nmo=subtracts and not gives("vnmo"),
        is_spectrum=is_spectrum,
        is_reviewed=bool(run.qc),
        speaks_of_moveout=task.adj and not gives("x0", "p0", "dp"),
        treatment=_treatment(options, writes_panel, balances),
    )


def _refuse_misplaced(options: Options[object], inverts: bool) -> None:
    if inverts and options.curve.rho:
        raise RadonError("rho=y stands in for an inversion, so it needs inv=n")
    names = sorted({"wout", "qc"} & options.given)
    if not inverts and (names or options.raw.neighbours):
        raise RadonError(f"{names[0] if names else 'neighbours'}= needs an inversion: adj=y inv=y")


def _treatment(options: Options[object], writes_panel: bool, balances: bool) -> Treatment:
    """Return the steps of conditioning. `balances` is the default of balance=."""
    traces, is_linear = options.traces, options.program.method_class.linear
    return Treatment(
        finds_mute=isinstance(traces.mute, str) and traces.mute == "auto",
        removes_bias=not (is_linear and writes_panel),
        balance=balances if traces.balance is None else traces.balance,
        robust=traces.robust,
        adapt=traces.adapt,
        is_linear=is_linear and not traces.robust,
        keeps_amplitudes=writes_panel,
    )
