"""pagebench on Faultline and on Linux, turn about: the same binary, QEMU, disk and frames."""
from collections import defaultdict
from dataclasses import asdict
from statistics import geometric_mean

from launcher import build, programs
from launcher.bench import linux
from launcher.bench.plan import FRAMES, Findings, Plan, Tuning, Workload, median_count, median_of
from launcher.errors import Failure
from launcher.progress import with_progress
from launcher.tables import Row

LinuxRuns = dict[Workload, dict[Tuning, list[Row]]]


def measure(plan: Plan) -> Findings:
    ours: dict[Workload, list[Row]] = defaultdict(list)
    theirs: LinuxRuns = defaultdict(lambda: defaultdict(list))
    for _ in with_progress("rounds", range(plan.runs)):
        for workload in plan.workloads:
            ours[workload].append(plan.time_pagebench(workload, "fast"))
        if plan.with_linux:
            _time_linux(plan, theirs)
    rows = [_faultline_columns(workload, runs) for workload, runs in ours.items()]
    if not plan.with_linux:
        return Findings(rows, {})
    for row, tuned_runs in zip(rows, theirs.values()):
        row |= _linux_columns(tuned_runs, row["seconds"])
    ratios = [row["ratio"] for row in rows]
    return Findings(rows, {"geometric_mean_ratio": geometric_mean(ratios),
                           "lowest_ratio": min(ratios)})


def _time_linux(plan: Plan, runs: LinuxRuns) -> None:
    build.make("programs")
    frames = int(plan.options.get("frames", FRAMES))
    cases = [(workload, tuning) for workload in plan.workloads for tuning in plan.tunings]
    commands = [linux.Command(["./pagebench", *workload.arguments()], frames, *tuning)
                for workload, tuning in cases]
    results = linux.run(commands, {"pagebench": programs.bundled()["pagebench"]}, for_timing=True)
    for (workload, tuning), result in zip(cases, results):
        if result.status != 0:
            raise Failure(f"on Linux, pagebench {workload.name} ended with status {result.status}:"
                          f"\n{result.output.decode(errors='replace')}")
        runs[workload][tuning].append(asdict(result))


def _faultline_columns(workload: Workload, runs: list[Row]) -> Row:
    counts = ("faults", "swap_ins", "swap_outs", "swap_commands")
    return {"workload": workload.name, "seconds": median_of(runs, "seconds"),
            **{name: median_count(runs, name) for name in counts}}


def _linux_columns(tuned_runs: dict[Tuning, list[Row]], our_seconds: float) -> Row:
    best = min(tuned_runs.values(), key=lambda runs: median_of(runs, "seconds"))
    seconds = median_of(best, "seconds")
    return {"linux_seconds": seconds, "linux_swap_ins": median_count(best, "swap_ins"),
            "ratio": seconds / our_seconds}
