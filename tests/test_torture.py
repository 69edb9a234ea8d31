"""Random operations checked against a model, and a hostile program: a slice, and the soak.

FAULTLINE_SOAK_FAULTS sizes the soak, and FAULTLINE_SOAK_SEED gives it other runs."""
import itertools
import os
import sys

import pytest

import soak
from kernel_cases import PROFILES, check_cases
from soak import Load, torture

SOAK_FAULTS = int(os.environ.get("FAULTLINE_SOAK_FAULTS", 10_000_000))
SOAK_SEED = int(os.environ.get("FAULTLINE_SOAK_SEED", 1))
RUNS_PER_SOAK_SEED = 10_000


@pytest.mark.parametrize("options", [
    "--profile textbook --jitter 1",
    "--profile fast",
    "--policy wsclock -o allocation=working-set -o load-control=1 --disk ssd --jitter 2",
    "--policy enhanced-clock -o variant=cleaning -o allocation=equal",
    "-o compress=10 --disk ssd --jitter 3",
    "--profile fast -o compress=30",
])
def test_torture(options):
    assert torture(options, 1, Load("--frames 96", 1, 150, 48))["swap_ins"] > 100


@pytest.mark.parametrize("profile", [*PROFILES, "fast -o compress=10"])
def test_torture_with_errors(profile):
    """Several slots are bad, since the page of any one may stay in compressed memory."""
    bad_slots = " ".join(f"--fail-swap write:{slot}" for slot in range(9, 90, 10))
    options = (f"--profile {profile} -o fail-allocations=300 {bad_slots} "
               "--fail-swap read:90 --jitter 3")
    assert torture(options, 2, Load("--frames 96", 3, 60, 48))["disk_errors"] > 0


def test_a_failure_names_its_seed_and_the_command_that_repeats_it(monkeypatch):
    """`ls` takes the place of torture, and fails on its arguments."""
    monkeypatch.setattr(soak, "program", lambda name: "ls")
    monkeypatch.setattr(soak, "REAL_TIME_SHARE", 0)
    [line] = soak.soak(itertools.count(41), faults=1, jobs=1)
    heading, command = line["failure"].splitlines()[:2]
    assert heading == "seed 41 failed:"
    assert "faultline run " in command and " --jitter 41 " in command and " ls 41 " in command


@pytest.mark.soak
def test_soak(capfd):
    seeds = itertools.count(SOAK_SEED * RUNS_PER_SOAK_SEED)
    lines = list(soak.soak(seeds, SOAK_FAULTS, os.cpu_count()))
    totals = soak.totals_of(lines)
    with capfd.disabled():
        print(f"\n{soak.in_words(totals)}", file=sys.stderr)
    assert not totals["failures"], "\n".join(line["failure"] for line in lines if "failure" in line)
    assert totals["finished"] > totals["workers"] / 2


@pytest.mark.parametrize("profile, scale", [("textbook", 5), ("fast", 2)])
def test_hostile_program_harms_only_itself(profile, scale):
    check_cases(f"--profile {profile} --frames 96 --mem 16", "hostile", 1, scale)


@pytest.mark.soak
@pytest.mark.parametrize("seed, options", list(enumerate([
    "", "--frames 64", "--frames 64 --profile fast", "--frames 96 -o allocation=pff", "--mem 6"])))
def test_hostile_program_at_length(seed, options):
    check_cases(options, "hostile", 10 * SOAK_SEED + seed, 100, "random_calls_harm_no_one",
                "random_code_harms_no_one")
