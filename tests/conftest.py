import pytest
from hypothesis import HealthCheck, settings

from cases.folder import Folder
from rsfradon.kernels import KERNELS
from rsfradon.kernels.native.loading import load

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    """Each test works in an empty folder, free of the user's Madagascar settings."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    # sfomp splits by the cores, but runs only OMP_NUM_THREADS of the parts, and then fails.
    for name in ("DATAPATH", "TMPDATAPATH", "RSFMEMSIZE", "OMP_NUM_THREADS"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def folder():
    """The test's own folder, with a file of velocities in it."""
    return Folder(".")


@pytest.fixture(autouse=True, scope="session")
def compiled_kernels():
    """A first run says that it compiles, and tests of silence would hear that."""
    for name in KERNELS:
        load(name)


QUICK = {
    *("all_methods", "architecture", "conditioning", "high_resolution", "least_squares"),
    *("no_cliffs", "operators", "raw_lines", "released", "separation", "sparse_parts"),
}
# These start many processes, or compile kernels anew.
LONG = {"manual", "own_result", "resources", "surveys", "workers"}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        module = item.path.stem.removeprefix("test_")
        if module in LONG:
            item.add_marker("long")
        if module in QUICK and not item.get_closest_marker("long"):
            item.add_marker("quick")
