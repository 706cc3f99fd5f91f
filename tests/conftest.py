import json
import signal
from dataclasses import dataclass

import hypothesis
import pytest
from hypothesis.internal.conjecture import providers

from qincheck.cli.main import main
from qincheck.registry.plugins import installed

# A run in the background ignores Ctrl-C, and so would the commands that the tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)

pytest_plugins = ["pytester"]

hypothesis.settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[hypothesis.HealthCheck.too_slow],
)
hypothesis.settings.load_profile("seeded")
# It also draws the constants of loaded modules, which depend on the tests that a worker ran before.
if hasattr(providers, "_local_constants"):
    providers._get_local_constants = lambda: providers._local_constants


@dataclass
class Ran:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run a command line in an empty folder. The first argument is split on spaces."""
    monkeypatch.chdir(tmp_path)

    def run(line, *more):
        capsys.readouterr()
        status = main([*line.split(), *map(str, more)])
        return Ran(status, *capsys.readouterr())

    return run


@pytest.fixture
def fresh_registry():
    installed.cache_clear()
    yield
    installed.cache_clear()
