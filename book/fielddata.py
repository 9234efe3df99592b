"""The field gather of the book: from the scons command line, or else a synthetic one."""

import shutil
from contextlib import closing
from pathlib import Path
from typing import Any

from rsf.proj import Flow
from SCons.Script import ARGUMENTS, Command, File
from streamer import write_gather
from values import Measure

from rsfradon.formats.registry import open_source
from rsfradon.formats.rsf.header import END, encode, header_text
from rsfradon.formats.traces.trace_file import TraceFile

IS_SYNTHETIC = "gather" not in ARGUMENTS


def _number(key: str, default: float) -> float:
    try:
        return float(ARGUMENTS.get(key, default))
    except ValueError:
        raise SystemExit(f"{key}={ARGUMENTS[key]}: expected a number") from None


_P0, _DP = (-0.35, 0.0065) if IS_SYNTHETIC else (-0.9, 0.0117)
# The offsets are scaled to end at 100, so p is the moveout of the far trace in any gather.
RADON = (
    f"offset=${{SOURCES[1]}} parab=y x0=100 np={_number('np', 180):g} "
    f"p0={_number('p0', _P0):g} dp={_number('dp', _DP):g}"
)
CUT = f"pcut={_number('pcut', 0.05):g}"


def _record() -> tuple[float, float]:
    """The first and the last time of the gather."""
    path = Path(ARGUMENTS.get("gather", ""))
    if not path.is_file():
        return 0, 4
    with closing(open_source(str(path))) as file:
        first = file.number("o1", 0)
        return first, first + file.number("d1", 0.004) * (file.shape[0] - 1)


_FIRST, _LAST = _record()
# By default the part of a record where primaries and multiples tend to cross.
_TMIN = _number("tmin", _FIRST + (0.38 if IS_SYNTHETIC else 0.48) * (_LAST - _FIRST))
_TMAX = _number("tmax", _LAST if "tmin" in ARGUMENTS else _FIRST + 0.74 * (_LAST - _FIRST))
SHOWN = f"min1={_TMIN if 'tmin' in ARGUMENTS or _TMIN < _TMAX else _FIRST:g} max1={_TMAX:g}"
# Panels also lose the first quarter of the p axis, which lies far below the primaries.
PANEL_SHOWN = f"{SHOWN} f2={int(_number('np', 180)) // 4}"


def _copy(target: Any, source: Any, env: Any) -> None:
    """In Python, so that the user's path meets no shell, and a relative in= is found."""
    if not str(target[0]).endswith(".rsf"):
        shutil.copyfile(source[0].abspath, str(target[0]))
        return
    with closing(open_source(source[0].abspath)) as file:
        keys = {"data_format": "native_float", "esize": 4, "in": "stdin"}
        samples = file.read(0, file.size).astype("f4").tobytes()
        header = encode(header_text(file.history, "book", keys))
    Path(str(target[0])).write_bytes(header + END + samples)


def _is_big_endian(su_file: Path) -> bool:
    with closing(open_source(str(su_file))) as file:
        return isinstance(file, TraceFile) and file.layout.order == ">"


def field_gather() -> None:
    """Make gather.rsf and offset.rsf."""
    if IS_SYNTHETIC:
        Command("given.su", [], write_gather)
        _read_su("suxdr=n endian=n")
    else:
        _read_given()
    Flow(
        "offset",
        "positions",
        'window n3=1 | math output="abs(input)" | scale axis=1 | scale dscale=100',
    )
    Flow("gather", "given", 'window n3=1 | put label1=Time unit1=s label2=Trace unit2="" o2=1 d2=1')


def _read_su(order: str) -> None:
    Flow("given headers", "given.su", f"suread {order} tfile=${{TARGETS[1]}}")
    Flow("positions", "headers", "headermath output=offset | dd type=float | window")


def _read_given() -> None:
    path = Path(ARGUMENTS["gather"]).resolve()
    offsets = Path(ARGUMENTS.get("offset", path.with_name(f"{path.stem}-offset.rsf"))).resolve()
    if not path.is_file():
        raise SystemExit(f"gather={path}: no such file")
    Command(f"given{'.su' if path.suffix == '.su' else '.rsf'}", File(str(path)), _copy)
    if path.suffix == ".su":
        _read_su("suxdr=y" if _is_big_endian(path) else "suxdr=n endian=n")
    elif offsets.is_file() or "offset" in ARGUMENTS:
        Command("positions.rsf", File(str(offsets)), _copy)
    else:
        Flow("positions", "given", "window n1=1 n3=1 squeeze=n | math output=x2")


# For `values.quote`: what the documents say of the gather.
_SYNTHETIC = (
    "a \\emph{synthetic} gather, from the streamer line of the tutorial, whose multiples start "
    "at 1.6~s. \\texttt{scons book gather=FILE} puts a real one in its place"
)
_GIVEN = (
    "the gather named on the \\texttt{scons} command line. The text was written for "
    "\\texttt{gom\\_cdp\\_nmo.su}, a Gulf of Mexico gather of SeismicLab (M.~D.~Sacchi, MIT "
    "licence), whose multiples start at 3.7~s"
)
ORIGIN: dict[str, tuple[Measure, str]] = {
    "origin": (lambda _: _SYNTHETIC if IS_SYNTHETIC else _GIVEN, "gather")
}
