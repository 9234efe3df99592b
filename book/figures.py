"""Rows of panels for the book, with one clip across the panels that are compared."""

from typing import NamedTuple

from rsf.proj import Flow, Plot, Result

_LEFT, _WIDTH, _GAP = 1.4, 12.2, 0.55


class Panels(NamedTuple):
    """Files of one shape, by title, that share a clip. `wiggle` gives wiggles at that clip."""

    files: dict[str, str]
    pclip: float = 99.5
    window: str = ""
    options: str = ""
    wiggle: float = 0


def row(name: str, *groups: Panels) -> None:
    count, plots = sum(len(group.files) for group in groups), list[str]()
    step = min(_WIDTH / count, 6.0)
    for number, group in enumerate(groups):
        frames, files = f"{name}-frames{number}", list(group.files.values())
        joined = f"cat axis=3 ${{SOURCES[1:{len(files)}]}} | window squeeze=n {group.window}"
        scaled = f" | byte gainpanel=all pclip={group.pclip} {group.options}"
        Flow(frames, files, joined + ("" if group.wiggle else scaled))
        draw = "grey"
        if group.wiggle:
            draw = f"wiggle transp=y yreverse=y poly=y grid=n clip={group.wiggle} zplot=1"
        for frame, title in enumerate(group.files):
            left = _LEFT + step * len(plots)
            plots.append(f"{name}-{len(plots)}")
            Plot(
                plots[-1],
                frames,
                f"""window n3=1 f3={frame} | {draw} title="{title}" {group.options}
                xll={left:.2f} xur={left + step - _GAP:.2f} yll=2 yur=8
                wheretitle=t wherexlabel=b wantaxis1={"ny"[len(plots) == 1]}
                labelsz=4.6 titlesz=5.6 labelfat=2 titlefat=2 parallel2=n""",
            )
    Result(name, plots, "Overlay")
