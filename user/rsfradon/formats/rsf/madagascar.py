"""io=rsf: standard input and output through Madagascar's own rsf.api."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError
from ..dataset import as_floats
from ..sinks import Bytes, Extent, Sink
from ..source import Source
from ..writer import Product, Writer
from .encoder import RsfEncoder
from .header import written
from .places import OutputRules, datapath, given_binary, is_among, stdout_path


class ApiInput(Source):
    name = "the input"

    def __init__(self, command: list[str], rereads: bool) -> None:
        try:
            import rsf.api as api
        except ImportError:
            raise RadonError("io=rsf needs Madagascar's rsf.api on PYTHONPATH") from None
        api.Par(command)
        self._api = api
        try:
            self._file = api.Input()
        except (TypeError, ValueError, IndexError, OSError) as error:
            raise RadonError(f"rsf.api cannot open the input ({error}); try io=own") from None
        if self._file.type not in ("float", "int"):
            raise RadonError(f"the input holds {self._file.type} data; io=rsf reads float and int")
        if not api._swig_:
            # Without its compiled binding, the API would read these as wrong numbers.
            history = Path(self._file.file.headname).read_text(errors="replace")
            if self._file.form != "native" or any(w.count("=") > 1 for w in history.split()):
                raise RadonError("rsf.api without its binding would misread this input; use io=own")
        binary = self.string("in") or ""
        self.files = [os.fstat(0), *([os.stat(binary)] if os.path.isfile(binary) else [])]
        # The API reads only forward, so an input that the run `rereads` is held in memory.
        self._held = self._next(self.size) if rereads else None

    def writer(self, product: Product, rules: OutputRules) -> Writer:
        """Return a writer to standard output."""
        # The API names the binary without looking at the inputs.
        usual = f"{datapath(rules.words) or ''}{os.path.basename(stdout_path() or '')}@"
        if is_among(binary := given_binary(rules.words) or usual, rules.inputs):
            raise RadonError(f"io=rsf would overwrite {binary}, the samples of an input")
        sink = _ApiSink(self._api, {**self.overridden, **product.keys})
        return Writer(RsfEncoder(product, "", rules.program, binary), sink)

    @property
    def is_piped(self) -> bool:
        return True

    def close(self) -> None:
        pass

    def stored(self, key: str) -> str | None:
        return self._file.string(key)

    def read(self, start: int, count: int) -> ndarray:
        return self._next(count) if self._held is None else self._held[start : start + count]

    def _next(self, count: int) -> ndarray:
        values = np.empty(count, self._file.datatype)
        try:
            self._file.read(values)
        except (TypeError, ValueError) as error:
            raise RadonError(f"rsf.api cannot read the input ({error}); try io=own") from None
        return as_floats(values)


class _ApiSink(Sink):
    """The API writes the header first, so a failed run leaves too few samples."""

    def __init__(self, api: Any, keys: Mapping[str, object]) -> None:
        self._api, self._keys = api, keys

    def open(self) -> None:
        self._file = self._api.Output(data_format="native_float")
        for key, value in self._keys.items():
            if isinstance(value, float):
                # The API rounds floats to six digits, and quotes text. It writes a key as it is.
                self._file.put(f"{key}={written(value)} radon_digits", 17)
            elif isinstance(value, int) and not isinstance(value, bool):
                self._file.put(key, value)
            else:
                self._file.put(key, written(value).strip('"'))

    def write(self, data: Bytes, offset: int | None = None) -> Extent:
        self._file.write(np.frombuffer(data, np.float32).copy())
        return Extent()

    def commit(self) -> None:
        self._file.close()
