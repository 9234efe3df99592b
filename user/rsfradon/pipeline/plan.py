"""What a Radon job will do, decided once from its options."""

from dataclasses import dataclass

from ..base.errors import RadonError
from ..conditioning.chain import Treatment
from ..options.program import Options


@dataclass(frozen=True)
class Plan:
    """`inverts` is false for the plain operator and its adjoint.

    `writes_panel`: the panel is the result, so it keeps the user's axes and must give the gather
    back. Otherwise the axes grow to hold every event. `default_axes` says of p and of py whether
    the program chose them. `separates`: there is a rejected zone to work out.
    """

    inverts: bool
    writes_panel: bool
    default_axes: tuple[bool, bool]
    separates: bool
    needs_fit: bool
    warns_of_outliers: bool
    checks_aliasing: bool
    treatment: Treatment

    @property
    def widens(self) -> bool:
        return self.inverts and not self.writes_panel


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
    has_rule = bool({"pcut", "plow", "vcut", "mask"} & given)
    return Plan(
        inverts=inverts,
        writes_panel=writes_panel,
        default_axes=(is_default, task.adj and not {"p0", "py0"} & given),
        separates=task.result in ("noise", "signal")
        or "zone" in given
        or (has_rule and bool(run.qc)),
        needs_fit=task.result == "fit" or not task.adj or bool(run.verb or run.qc),
        warns_of_outliers=not traces.robust and "robust" not in given,
        checks_aliasing="aa" not in given | options.recalled,
        treatment=treatment,
    )
