"""What all tests share: ways to call the launcher, and the last line of `make test`."""
import json
import os
import shlex
import subprocess
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

import pytest

from launcher import build, cli
from launcher.paths import ROOT

FAULTLINE = ROOT / "tools" / "faultline"
SAMPLES = ROOT / "tests" / "samples"
TIMEOUT = int(os.environ.get("FAULTLINE_TEST_TIMEOUT", 300))  # seconds; only a hang reaches it

# Output is wrapped to this width, which pytest's own use of readline may have set.
os.environ.pop("COLUMNS", None)

# The ARGS of `make test` are for pytest, and must not reach a make that a test runs.
os.environ.pop("ARGS", None)
os.environ.pop("MAKEFLAGS", None)


@dataclass(repr=False)
class Result:
    """Its repr, which a failed assertion prints, has the command that repeats it."""

    command: list
    status: int
    output: bytes
    stderr: str
    json: dict = field(default_factory=dict)

    @property
    def stdout(self):
        return self.output.decode(errors="replace")

    def __repr__(self):
        return (f"\n$ {shlex.join(self.command)}\n{self.stdout[-2000:]}{self.stderr[-4000:]}"
                f"[status {self.status}]")


def faultline(*words, stdin=b"", timeout=TIMEOUT, env=None, cwd=None):
    """Runs tools/faultline. `env` adds to the environment."""
    command = [str(word) for word in (FAULTLINE, *words)]
    print("$", shlex.join(command))  # pytest shows it whole if the test fails
    done = subprocess.run(command, input=stdin.encode() if isinstance(stdin, str) else stdin,
                          capture_output=True, timeout=timeout, cwd=cwd,
                          env={**os.environ, **(env or {})})
    return Result(command, done.returncode, done.stdout, done.stderr.decode(errors="replace"))


def with_json(command, *words, **keywords):
    """Runs a command with --json, and puts what it wrote in the result."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "result.json"
        result = faultline(command, "--json", file, *words, **keywords)
        result.json = json.loads(file.read_text()) if file.exists() else {}
    del result.command[2:4]
    return result


def run(*words, boot="direct", timeout=TIMEOUT, **keywords):
    """`faultline run`, with its JSON."""
    return with_json("run", "--boot", boot, "--timeout", timeout, *words,
                     timeout=timeout + TIMEOUT, **keywords)


def shell(*words, cwd=ROOT, env=None, stdin="", status=0):
    """The command's output. It does not inherit the settings of the make that runs the tests."""
    environment = {name: value for name, value in os.environ.items()
                   if name not in ("MAKELEVEL", "FAULTLINE_BUILD")}
    done = subprocess.run([str(word) for word in words], cwd=cwd, env=environment | (env or {}),
                          input=stdin, capture_output=True, text=True, timeout=3 * TIMEOUT)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


def program(name):
    """The executable of tests/programs/NAME.c."""
    return build.product(f"tests/{name}")


def trace(name):
    """A public trace from the folder $FAULTLINE_TRACES. The test is skipped without it."""
    file = Path(os.environ.get("FAULTLINE_TRACES", "/nonexistent")) / name
    if not file.exists():
        pytest.skip(f"{name} is not in $FAULTLINE_TRACES")
    return file.resolve()


@pytest.fixture
def call(capsys, monkeypatch):
    """Calls the launcher in this process, which is much quicker, and returns what it printed."""
    monkeypatch.setattr(cli, "STOPPING_SIGNALS", ())

    def launch(*words):
        assert cli.main([str(word) for word in words]) == 0, capsys.readouterr().err
        return capsys.readouterr().out
    return launch


@pytest.fixture
def refusal(capsys, monkeypatch):
    """As `call`, for a call that must be refused. It returns the complaint."""
    monkeypatch.setattr(cli, "STOPPING_SIGNALS", ())

    def launch(*words):
        assert cli.main([str(word) for word in words]) == 2
        output, errors = capsys.readouterr()
        assert not output
        return errors
    return launch


def pytest_unconfigure(config):
    reporter = config.pluginmanager.get_plugin("terminalreporter")
    if reporter and not hasattr(config, "workerinput"):
        passed, failed, errors = (len(reporter.stats.get(kind, []))
                                  for kind in ("passed", "failed", "error"))
        print(f"{passed} passed, {failed + errors} failed")
