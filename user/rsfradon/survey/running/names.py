"""No file that a run writes, scratch files included, may be another of its files."""

import os
from collections.abc import Iterable, Iterator, Mapping

from ...base.errors import RadonError
from ...formats.locks import lock_name
from ...formats.rsf.places import is_among
from ...formats.sinks import PartialFile, is_stream
from ...formats.source import Output
from .resuming import LEDGER

_RESULT = "the result"


def refuse_shared_names(
    outputs: Mapping[str, Output],
    paths: Mapping[str, str],
    main: str | None,
    inputs: list[os.stat_result],
) -> None:
    """Refuse a clash among the `outputs`, the `paths` of all side outputs, and the `inputs`.

    `main` is the result's name, or None for standard output.
    """
    owners: dict[str, str] = {}
    standard = [] if main else [os.fstat(1)]
    for owner, name in _written(outputs, paths, main):
        if is_among(name, inputs):
            raise RadonError(
                f"{name} is an input too, and {owner} would replace it; use another name"
            )
        if owner != _RESULT and is_among(name, standard):
            raise RadonError(f"{owner} has the same name as the result")
        real = os.path.realpath(name)
        if real != os.devnull and owners.setdefault(real, owner) != owner:
            raise RadonError(f"{owners[real]} and {owner} need the same name, {name}; use another")


def _written(
    outputs: Mapping[str, Output], paths: Mapping[str, str], main: str | None
) -> Iterator[tuple[str, str]]:
    """Yield every name that is written, made or removed, after its owner's."""
    named = {f"{name}=": path for name, path in paths.items()} | ({_RESULT: main} if main else {})
    for owner, path in named.items():
        yield from ((owner, name) for name in _with_scratch(path))
    if main and not is_stream(main):
        yield _RESULT, main + LEDGER
    for name, output in outputs.items():
        if isinstance(output, PartialFile):
            owner = f"{name}=" if name in paths else _RESULT
            yield from ((owner, one) for one in (output.path, output.partial))


def _with_scratch(path: str) -> Iterable[str]:
    return [path] if is_stream(path) else [path, PartialFile(path).partial, lock_name(path)]
