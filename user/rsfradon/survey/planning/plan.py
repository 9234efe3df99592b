"""What a Radon job will do, decided once from its options."""

from dataclasses import dataclass

from ...base.errors import Message, Name, RadonError
from ...conditioning.treatment import Purpose, Treatment
from ...options.program import Options
from ...review.remarks import Checks

# The default of follow=. Longer runs save little more, and make select= and short lines slower.
_RUN_LENGTH = 8


@dataclass(frozen=True)
class Plan:
    """A plan says what is solved for, what is made of it, and what is checked."""

    # This is false for the plain operator and its adjoint.
    inverts: bool
    # A panel that is the result keeps the user's axes, and must give the gather back. Otherwise
    # the axes grow to hold every event.
    writes_panel: bool
    treatment: Treatment
    checks: Checks
    # A rejected zone, a fit and the picture of qc= are made only if they are needed.
    separates: bool
    needs_fit: bool
    is_reviewed: bool
    # The number of consecutive gathers of which each starts from the one before.
    run_length: int

    @property
    def widens(self) -> bool:
        return self.inverts and not self.writes_panel


def make_plan(options: Options[object], seconds_per_unit: float) -> Plan:
    """Return the plan, or refuse parameters that do not go with the direction of the transform."""
    task, given, run = options.task, options.given, options.run
    inverts, subtracts, writes_panel = task.inverts, task.subtracts, task.writes_panel
    _refuse_misplaced(options, inverts)

    def gives(*names: str) -> bool:
        return not given.isdisjoint(names)

    run_length = options.raw.follow or (1 if writes_panel else _RUN_LENGTH)
    has_rule = gives("pcut", "plow", "vcut", "mask", "vnmo")
    return Plan(
        inverts=inverts,
        writes_panel=writes_panel,
        treatment=_treatment(options, seconds_per_unit),
        checks=Checks(
            aliasing="aa" not in given and task.adj,
            nmo=subtracts and not gives("vnmo"),
            leakage=subtracts and options.separation.reject == "slow" and not gives("mask"),
            reports_moveout=task.adj and not gives("x0", "p0", "dp"),
        ),
        separates=subtracts
        or gives("zone", "noise", "stack")
        or (has_rule and gives("qc", "report")),
        needs_fit=task.result in ("fit", "filled") or not task.adj or run.verb,
        is_reviewed=bool(run.qc),
        run_length=run_length if inverts and task.result != "filled" else 1,
    )


def _refuse_misplaced(options: Options[object], inverts: bool) -> None:
    if inverts and options.curve.rho:
        raise RadonError(Message("{rho:y} stands in for an inversion, so it needs {inv:n}"))
    names = [
        Name(one)
        for one in ("guide", "noise", "qc", "report", "stack", "wout")
        if one in options.given
    ]
    names += [Name("result", "filled")] * (options.task.result == "filled")
    names += [Name("neighbours")] * bool(options.raw.neighbours)
    if not inverts and names:
        raise RadonError(Message("{} needs an inversion: {adj:y} {inv:y}", names[0]))
    if "guide" in options.given and not options.task.subtracts:
        raise RadonError(
            Message("{guide} helps to remove noise, so it needs {result:signal} or noise")
        )


def _treatment(options: Options[object], seconds_per_unit: float) -> Treatment:
    """Return the steps of conditioning."""
    task, traces = options.task, options.traces
    robust = traces.robust or "robust" not in options.given | options.recalled
    # A spectrum is read by its peaks, which a shot's decay would blur. Raw gathers decay too much
    # for any method.
    must_balance = task.result == "spectrum" or (task.subtracts and "vnmo" in options.given)
    balances = (robust or must_balance) and not task.writes_panel
    purpose = Purpose.FILLING if task.result == "filled" else Purpose.FIT
    if task.writes_panel or task.subtracts:
        purpose = Purpose.PANEL if task.writes_panel else Purpose.SUBTRACTION
    return Treatment(
        finds_mute=isinstance(traces.mute, str) and traces.mute == "auto",
        balance=balances if traces.balance is None else traces.balance,
        robust=robust,
        adapt=traces.adapt,
        trim=traces.trim,
        purpose=purpose,
        is_one_pass=options.program.method_class.linear and not traces.robust,
        seconds_per_unit=seconds_per_unit,
    )
