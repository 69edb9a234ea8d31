"""Programs that nobody wrote for this kernel: in both profiles, in ample memory, and on Linux."""
import dataclasses
import hashlib
import shutil
from collections import defaultdict
from pathlib import Path
from statistics import geometric_mean

from launcher.bench import debian, linux, loads
from launcher.bench.loads import Load
from launcher.bench.plan import Findings, Plan, median_count, median_of, time_job
from launcher.errors import Failure, unknown
from launcher.paths import scratch_folder
from launcher.progress import with_progress
from launcher.tables import Row

PROFILES = ("textbook", "fast")
AMPLE_FRAMES = 16_384
Runs = dict[object, list[Row]]  # by profile, under "ample", or by Linux's tuning


def measure_first_set(plan: Plan) -> Findings:
    return _measure(plan, loads.first_set())


def measure_second_set(plan: Plan) -> Findings:
    return _measure(plan, loads.second_set())


def measure_squeezed_set(plan: Plan) -> Findings:
    return _measure(dataclasses.replace(plan, with_linux=False), loads.squeezed_set())


def _measure(plan: Plan, chosen: list[Load]) -> Findings:
    names = [load.name for load in chosen]
    for name in set(plan.programs) - set(names):
        raise unknown("program", name, names)
    chosen = [load for load in chosen if not plan.programs or load.name in plan.programs]
    rows = [_compare(plan, load) for load in with_progress("programs", chosen)]
    if not plan.with_linux:
        return Findings(rows, {})
    ratios = [row["linux_over_fast"] for row in rows]
    return Findings(rows, {"geometric_mean_ratio": geometric_mean(ratios),
                           "lowest_ratio": min(ratios)})


def _compare(plan: Plan, load: Load) -> Row:
    runs = _run_everywhere(plan, load)
    row: Row = {"program": load.name}
    for profile in PROFILES:
        row[f"{profile}_seconds"] = median_of(runs[profile], "seconds")
        row[f"{profile}_commands"] = median_count(runs[profile], "swap_commands")
    row["ratio"] = row["textbook_seconds"] / row["fast_seconds"]
    row["ample_seconds"] = median_of(runs["ample"], "seconds")
    row["fast_over_ample"] = row["fast_seconds"] / row["ample_seconds"]
    if plan.with_linux:
        row["linux_seconds"] = min(median_of(runs[tuning], "seconds") for tuning in plan.tunings)
        row["linux_over_fast"] = row["linux_seconds"] / row["fast_seconds"]
    return row


def _run_everywhere(plan: Plan, load: Load) -> Runs:
    """The kernels take turns, so that a drift in the host's speed falls on all of them alike."""
    runs: Runs = defaultdict(list)
    for _ in range(plan.runs):
        runs["ample"].append(_on_faultline(plan, load, profile="fast", frames=AMPLE_FRAMES))
        for profile in PROFILES:
            runs[profile].append(_on_faultline(plan, load, profile=profile))
        if plan.with_linux:
            for tuning, result in zip(plan.tunings, _on_linux(plan, load)):
                runs[tuning].append(dataclasses.asdict(result))
    outputs = {run["output"] for some in runs.values() for run in some}
    if len(outputs) > 1 or b"\nstatus 0\n" not in min(outputs):
        raise Failure(f"{load.name} failed, or did not print the same in every run: {outputs}")
    if load.answer and hashlib.md5(load.answer).hexdigest().encode() not in min(outputs):
        raise Failure(f"{load.name} gave a wrong answer")
    return runs


def _files(load: Load) -> dict[str, Path | bytes]:
    """Only a checksum comes out, since the serial line would take longer than the paging."""
    script = (f"set -o pipefail; echo begin work; {load.command} | ./busybox md5sum\n"
              "echo status $?; echo end work\n")
    return {"busybox": debian.busybox(), "input": load.text.encode(), "script": script.encode()}


def _on_faultline(plan: Plan, load: Load, **settings: object) -> Row:
    job = plan.job(str(debian.busybox()), ["sh", "script"], frames=load.frames)
    job.options |= {key: str(value) for key, value in settings.items()}
    job.files, job.root = _files(load), debian.root(*loads.PACKAGES)
    return time_job(job)


def _on_linux(plan: Plan, load: Load) -> list[linux.Result]:
    """The program and its input are on a disk, so that they take frames there as they do here."""
    words = ["chroot", "/mnt", "/home/busybox", "sh", "-c", "cd /home; exec ./busybox sh script"]
    frames = int(plan.options.get("frames", load.frames))
    with scratch_folder() as name:
        disk = Path(name) / "disk"
        shutil.copytree(debian.root(*loads.PACKAGES), disk, symlinks=True)
        linux.place_files(disk / "home", _files(load))
        return linux.run([linux.Command(words, frames, *tuning) for tuning in plan.tunings], {},
                         disk=disk, for_timing=True)
