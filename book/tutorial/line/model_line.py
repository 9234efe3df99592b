"""A marine line from the wave equation, as SEG-Y: model_line.py LINE TRUTH VELOCITY.

TRUTH is the same line without its multiples. VELOCITY is a text column of rms velocities.
"""

import sys
from pathlib import Path

import numpy as np
import segyio

sys.path.append(str(Path(__file__).resolve().parents[3] / "bench"))
import earth

# The streamer rolls onto the line from its near end, and off it from its far end.
CHANNELS = [slice(n) for n in (12, 24, 36, 48)] + [slice(None)] * 4
CHANNELS += [slice(n, None) for n in (8, 16, 24, 32)]


def write(path: str, traces: np.ndarray, offsets: np.ndarray, seed: int = 0) -> None:
    random, at = np.random.default_rng(seed), 0
    spec = segyio.spec()
    spec.format, spec.samples = 1, 1e3 * earth.DT * np.arange(earth.NT)
    spec.tracecount = sum(len(offsets[live]) for live in CHANNELS)
    with segyio.create(path, spec) as file:
        for cdp, live in enumerate(CHANNELS, 1):
            for channel in np.arange(len(offsets))[live]:
                keys = {"cdp": cdp, "cdpt": channel + 1, "offset": round(offsets[channel])}
                keys |= {"ns": earth.NT, "dt": round(1e6 * earth.DT)}
                file.header[at] = {getattr(segyio.su, key): value for key, value in keys.items()}
                file.trace[at] = traces[channel] * np.float32(random.random() > 0.03)
                at += 1


if __name__ == "__main__":
    gather = earth.make("deep")
    write(sys.argv[1], gather.raw, gather.offsets)
    write(sys.argv[2], gather.raw_wanted, gather.offsets)
    np.savetxt(sys.argv[3], gather.velocity)
