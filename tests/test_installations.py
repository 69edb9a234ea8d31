"""Both kinds of installation run every command, from a folder that is no checkout."""
import pytest
from conftest import ROOT, TIMEOUT, program, shell

from launcher import VERSION, cli
from launcher.paths import BUILD_NAME

pytestmark = pytest.mark.soak

# Each is a command line, some of what it prints, and its exit status. Later ones use earlier files.
# What `web` prints depends on the build, so run_every_command has it.
COMMANDS = [
    ("doctor", "it works", 0),
    ("demo", "two-hand", 0),
    ("policies", "clock-pro", 0),
    ("solve allocate --frames 62 10 127", "57", 0),
    ("sim --policy fifo --frames 4 1 2 3 4 1 2 5 1 2 3 4 5", "10", 0),
    ("refs --policy fifo --frames 4 1 2 3 4 1 2 5 1 2 3 4 5", "10", 0),
    ("new-policy mine", "mine.c", 0),
    ("check mine.c", "mine", 0),
    (f"run --timeout {TIMEOUT} --frames 16 --events log.jsonl own.c", "hello", 0),
    ("report log.jsonl", ".html", 0),
    (f"debug --timeout {TIMEOUT} --frames 16 own.c", "hello", 0),
    ("experiment policies --policy clock,lru --frames 32,64 --out figures", "figures", 0),
    ("bench --no-linux --runs 1 --workload loop-read linux floor start-up", "loop-read", 0),
    ("assignment buddy lab", "lab", 0),
    ("grade lab", "100", 1)]
OWN_PROGRAM = '#include <stdio.h>\nint main(void) { printf("hel%s\\n", "lo"); }\n'


def test_no_command_is_left_out():
    assert {line.split()[0] for line, *_ in COMMANDS} == set(cli.command_names()) - {"web"}


def files_in(folder):
    return {file: file.lstat().st_mtime_ns for file in folder.rglob("*")
            if not file.is_dir() and file.suffix != ".pyc"}


def run_every_command(stage, prefix, folder, build_output):
    def installed(*words, **keywords):
        return shell(stage / prefix / "bin/faultline", *words, cwd=folder,
                     env={"XDG_CACHE_HOME": f"{folder}/a cache"}, **keywords)
    folder.mkdir()
    (folder / "own.c").write_text(OWN_PROGRAM)
    before = files_in(stage)
    assert installed("--version") == f"faultline {VERSION}\n"
    for line, expected, status in COMMANDS:
        typed = "continue\n" if line.startswith("debug") else ""
        assert expected in installed(*line.split(), stdin=typed, status=status), line
    assert "mine" in installed("run", "--timeout", TIMEOUT, "--policy-file", "mine.c", "--policy",
                               "mine", "--frames", 16, program("probe"), "page", 64)
    if "left out" in build_output:
        assert "without the page" in installed("web", status=125)
    else:
        assert installed("web") == "faultline.html\n"
    assert files_in(stage) == before


def test_make_install_and_uninstall(tmp_path):
    stage = tmp_path / "a stage"
    settings = [f"BUILD={BUILD_NAME}", f"DESTDIR={stage}", "PREFIX=/opt"]
    run_every_command(stage, "opt", tmp_path / "my work", shell("make", "install", *settings))
    shell("make", "uninstall", *settings)
    assert all(file.is_dir() and not file.is_symlink() for file in stage.rglob("*"))


def test_the_debian_package(tmp_path):
    output = shell("make", "deb", f"BUILD={BUILD_NAME}")
    package, = (ROOT / BUILD_NAME).glob(f"faultline_{VERSION}_*.deb")
    shell("dpkg-deb", "--extract", package, tmp_path / "root")
    run_every_command(tmp_path / "root", "usr", tmp_path / "my work", output)
