"""What each speed-up buys, as they are turned on one after another.

The steps go from the textbook profile with PIO to the fast profile, on smaller copies of
`faultline bench`'s workloads. The options overlap, so another order would give other shares.
The last step is the three options that mostly save the emulator's own work."""
import math
from collections.abc import Iterator
from statistics import geometric_mean

from launcher.experiment import Axis, Experiment, Plot, Row, grouped, running

FAST = "profile=fast compact-swap=0 rest-code=0 disk-poll=0"
FAST_CLOCK = f"{FAST} policy=clock"


def conclude(rows: list[Row]) -> Iterator[str]:
    steps = grouped(rows, "step")
    times = [geometric_mean(row["seconds"] for row in step) for step in steps]
    for step, before, after in zip(steps[1:], times, times[1:]):
        share = math.log(before / after) / math.log(times[0] / times[-1])
        yield f"{step[0]['step']}: {before / after:.2f} times as fast, {share:.0%} of the gain."


EXPERIMENT = Experiment(
    {"workload": {"zero": "pages=256 steps=100", "loop-write": "", "loop-read": "", "uniform": "",
                  "hot": "steps=15000", "hot-scan": "steps=6000"},
     "step": {"pio": "ata=pio",
              "dma": "",
              "cluster": f"{FAST_CLOCK} fault-around=1 swap-neighbours=1 read-ahead=1 daemon=0",
              "daemon": f"{FAST_CLOCK} fault-around=1 swap-neighbours=1 read-ahead=1",
              "read-ahead": f"{FAST_CLOCK} fault-around=1 swap-neighbours=1",
              "neighbours": f"{FAST_CLOCK} fault-around=1",
              "fault-around": FAST_CLOCK,
              "policy": FAST,
              "emulator": "profile=fast"},
     "frames": 512, "pages": 1024, "steps": 3000},
    running("pagebench {workload} {pages} {steps}", "seconds", "faults", "disk_commands"),
    Plot(Axis("step", "with this, and all to its left"), [Axis("seconds", "seconds", log=True)]),
    conclude, is_timed=True)
