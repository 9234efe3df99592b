"""Rows of panels for the book, with one clip across the panels that are compared."""

from typing import NamedTuple

from rsf.proj import Flow, Plot, Result

_LEFT, _WIDTH, _GAP = 1.4, 12.2, 0.55


class Panels(NamedTuple):
    """Files of one shape, by title, that share a clip. `wiggle` gives wiggles at that clip.

    `outline` names a mask of the same shape, whose edge is drawn.
    """

    files: dict[str, str]
    pclip: float = 99.5
    window: str = ""
    options: str = ""
    wiggle: float = 0
    outline: str = ""


def row(name: str, *groups: Panels) -> None:
    count, plots = sum(len(group.files) for group in groups), list[str]()
    outlines: list[str] = []
    step = min(_WIDTH / count, 6.0)
    for number, group in enumerate(groups):
        frames, files = f"{name}-frames{number}", list(group.files.values())
        joined = f"cat axis=3 ${{SOURCES[1:{len(files)}]}} | window squeeze=n {group.window}"
        scaled = f" | byte gainpanel=all pclip={group.pclip} {group.options}"
        # A wiggle fills every positive lobe, however small, so quiet traces go just below zero.
        lowered = f' | math output="input-{group.wiggle / 200:g}"'
        Flow(frames, files, joined + (lowered if group.wiggle else scaled))
        draw = "grey"
        if group.wiggle:
            draw = f"wiggle transp=y yreverse=y poly=y grid=n clip={group.wiggle} zplot=1 plotfat=2"
        for frame, title in enumerate(group.files):
            left = _LEFT + step * len(plots)
            box = f"xll={left:.2f} xur={left + step - _GAP:.2f} yll=2 yur=8"
            plots.append(f"{name}-{len(plots)}")
            Plot(
                plots[-1],
                frames,
                f"""window n3=1 f3={frame} | {draw} title="{title}" {group.options} {box}
                wheretitle=t wherexlabel=b wantaxis1={"ny"[len(plots) == 1]}
                labelsz=4.6 titlesz=5.6 labelfat=2 titlefat=2 parallel2=n""",
            )
            if group.outline:
                outlines.append(f"{plots[-1]}-outline")
                Plot(
                    outlines[-1],
                    group.outline,
                    f"""window {group.window} | contour nc=1 c0=0.5 dc=1 plotcol=5 plotfat=4 dash=1
                    wantaxis=n wanttitle=n {box}""",
                )
    Result(name, plots + outlines, "Overlay")
