"""Results as RSF: the samples, and a header that says where they are."""

import os
import stat
from collections.abc import Iterator
from dataclasses import dataclass
from typing import BinaryIO

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError
from ...geometry import Gather
from ..dataset import MOST_AXES
from ..sinks import Stream, is_stream, sink_at
from ..writer import Bytes, Encoder, Product, Writer
from .header import END, encode, header_text
from .places import OutputRules, binary_path, datapath, given_binary, is_among, stdout_path


@dataclass
class RsfEncoder(Encoder):
    """The header is the input's `history` with the product's keys added, by this `program`.

    The samples go to the file `binary`, or follow their header if that is "stdin".
    """

    product: Product
    history: str
    program: str
    binary: str = "stdin"

    def __post_init__(self) -> None:
        if '"' in self.binary or any(character < " " for character in self.binary):
            raise RadonError(f"an RSF header cannot hold the file name {self.binary!r}")
        # A header cannot go first while the number of gathers is unknown.
        is_early = self.binary == "stdin" and self.product.counted_by
        self.is_staged = bool(is_early or self.product.sections)
        self._traces = 0

    def header(self, gathers: int) -> bytes:
        product = self.product
        count = self._traces if product.by_trace else gathers
        keys = product.keys | ({product.counted_by: count} if product.counted_by else {})
        if product.sections:
            last = 1 + max([2, *(i for i in range(2, MOST_AXES) if keys.get(f"n{i}", 1) != 1)])
            axis = {"n": len(product.sections), "o": 1, "d": 1, "unit": ""}
            axis["label"] = ", ".join(product.sections)
            keys |= {f"{key}{last}": value for key, value in axis.items()}
        form = "native_int" if product.dtype == np.int32 else "native_float"
        keys |= {"data_format": form, "esize": 4, "in": self.binary}
        return encode(header_text(self.history, self.program, keys))

    def head(self, gathers: int) -> bytes:
        return self.header(gathers) + END if self.binary == "stdin" else b""

    def encode(self, gather: Gather, values: ndarray) -> tuple[int, Bytes]:
        product = self.product
        with np.errstate(over="ignore"):
            samples = np.ascontiguousarray(values, product.dtype or np.float32)
        self._traces += len(samples)
        rows = product.first_row(gather) * (len(product.sections) or 1)
        return 4 * rows * product.shape[-1], samples.reshape(-1).view("u1").data

    def in_final_order(self, staged: BinaryIO) -> Iterator[bytes]:
        """Yield each section whole, where a gather has given one trace of each."""
        count, length = len(self.product.sections), 4 * self.product.shape[-1]
        for section in range(count):
            staged.seek(0)
            while traces := staged.read(count * length):
                yield traces[section * length :][:length]
        yield from super().in_final_order(staged)


def rsf_writer(
    product: Product,
    history: str,
    path: str | None,
    rules: OutputRules,
    is_main: bool = False,
    holds: bool = False,
) -> Writer:
    """Return a writer to `path`, or to standard output for None.

    The samples are placed as Madagascar would place them, but never over an input. They follow
    their header in a stream, unless that is standard output and leads to a file.
    """
    given = given_binary(rules.words) if is_main else None
    is_split = not is_stream(path) if path else stat.S_ISREG(os.fstat(1).st_mode)
    if not is_split or (given == "stdout" and not path):
        return Writer(RsfEncoder(product, history, rules.program), Stream(path), holds=holds)
    if given and is_among(given, rules.inputs):
        raise RadonError(f"--out={given} would overwrite an input")
    if not given or given == "stdout":
        beside = os.path.realpath(path) if path and os.path.islink(path) else path or stdout_path()
        given = binary_path(beside, datapath(rules.words), rules.inputs)
    return Writer(RsfEncoder(product, history, rules.program, given), sink_at(given), sink_at(path))
