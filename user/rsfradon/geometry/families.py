"""The values of curve=."""

from importlib import import_module

from .family import Family


def load(path: str) -> Family:
    """Return the family that module.Class names in this folder."""
    module, _, name = path.rpartition(".")
    family: Family = getattr(import_module(f".{module}", __package__), name)()
    return family


FAMILIES = {
    "linear": load("standard.Linear"),
    "parabolic": load("standard.Parabolic"),
    "abs": load("standard.Absolute"),
    "foster": load("standard.Foster"),
    "hyperbolic": load("standard.Hyperbolic"),
    "diffraction": load("standard.Diffraction"),
    "table": load("standard.Table"),
}
