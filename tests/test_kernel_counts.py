"""The kernel's counts are the textbook's, and QEMU's. Each speed-up does what it says."""
import json
import socket

import pytest

from conftest import run
from kernel_cases import CLOCKS, PAGE, PROFILES, check_cases
from launcher import machine, qemu
from launcher.job import Job
from launcher.link import Listener

OWN_PAGES = 16  # an allowance for a program's stack, data and bookkeeping
WORKLOADS = ["zero", "loop-write", "loop-read", "uniform", "hot", "hot-scan"]


def counts_of(line):
    result = run(*line.split())
    assert result.status == 0, result
    return result.json


def test_textbook_counts_are_exact():
    check_cases("", "counts")


@pytest.mark.parametrize("options", [f"--policy {policy}" for policy in CLOCKS]
                         + ["--profile fast"])
def test_16_mib_in_256_frames(options):
    result = run(*options.split(), "--frames", 256, "thrash")
    assert result.status == 0 and "verified 16 MiB" in result.stdout, result
    assert result.json["peak_frames"] <= 256 and result.json["swap_outs"] >= 4096 - 256


@pytest.mark.parametrize("profile", [pytest.param("textbook", marks=pytest.mark.soak), "fast"])
def test_64_mib_in_8_mib_of_ram(profile):
    assert counts_of(f"--profile {profile} --mem 8 thrash --size 64M")["swap_outs"] > 56 * 256


@pytest.mark.parametrize("policy", ["fifo", "clock"])
def test_loop_larger_than_memory_misses_every_time_and_reading_writes_nothing(policy):
    counts = counts_of(f"--policy {policy} --frames 128 pagebench loop-read 256 768")
    assert 768 + 256 <= counts["swap_ins"] <= 768 + 256 + 4 * OWN_PAGES
    assert 256 <= counts["swap_outs"] <= 256 + 3 * OWN_PAGES
    assert counts["swap_ins"] == counts["faults_swap"] == counts["swap_read_commands"]
    assert counts["swap_outs"] == counts["evictions_dirty"] == counts["swap_write_commands"]
    assert counts["evictions"] == counts["evictions_clean"] + counts["evictions_dirty"]
    assert counts["faults"] == sum(counts[f"faults_{kind}"]
                                   for kind in ["zero", "file", "swap", "cow", "resident"])


def test_program_that_fits_never_swaps():
    counts = counts_of("--frames 400 pagebench loop-write 256 1000")
    assert counts["evictions"] == counts["swap_outs"] == counts["prefetched"] == 0


def test_enhanced_clock_writes_less_than_clock():
    writes = {policy: counts_of(f"--policy {policy} --frames 128 thrash --pattern random --size 1M "
                                "--passes 12 --writes 20")["swap_outs"]
              for policy in ["clock", "enhanced-clock"]}
    assert writes["enhanced-clock"] < 0.95 * writes["clock"]


class BlockStatistics(Listener):
    """Asks QEMU what the swap disk did, once the kernel has finished."""

    def __init__(self, path):
        self.path = path

    def on_events(self, events):
        if not any(event["event"] == "exit" for event in events):
            return
        with socket.socket(socket.AF_UNIX) as monitor:
            monitor.connect(str(self.path))
            monitor.sendall(b'{"execute": "qmp_capabilities"} {"execute": "query-blockstats"}\n')
            disks = next(answer for line in monitor.makefile()
                         if (answer := json.loads(line).get("return")))
        self.swap = next(disk["stats"] for disk in disks if disk["device"] == "ide1-hd0")


@pytest.mark.parametrize("options", [{}, {"profile": "fast"}, {"ata": "pio"}], ids=str)
def test_counts_agree_with_qemu(options, monkeypatch):
    board = qemu.board_arguments  # with the exit device moved, QEMU outlives the kernel
    monkeypatch.setattr(qemu, "board_arguments", lambda job: [
        word.replace("iobase=0xf4", "iobase=0x501") for word in board(job)])
    job = Job("pagebench", ["uniform", "128", "300"], {"frames": "64", **options})
    with machine.Machine(job) as pc:
        statistics = BlockStatistics(pc.folder / "monitor")
        pc.start("-qmp", f"unix:{statistics.path},server=on,wait=off", "-no-shutdown")
        counts = pc.follow(statistics).check().counters
    swap, header = statistics.swap, 1
    assert counts["swap_ins"] > 100 and counts["swap_outs"] > 100
    assert swap["rd_bytes"] == (counts["swap_ins"] + header) * PAGE
    assert swap["wr_bytes"] == counts["swap_outs"] * PAGE
    if "ata" not in options:  # QEMU counts PIO by the sector
        assert swap["rd_operations"] == counts["swap_read_commands"] + header
        assert swap["wr_operations"] == counts["swap_write_commands"]


@pytest.mark.parametrize("options", [f"--policy {policy}" for policy in CLOCKS]
                         + ["--profile fast"])
@pytest.mark.parametrize("frames, size", [
    (64, "128 300"), pytest.param(2048, "4096 20000", marks=pytest.mark.soak)])
def test_pagebench(options, frames, size):
    script = "".join(f"pagebench {workload} {'48 3' if workload == 'zero' else size}\n"
                     for workload in WORKLOADS)
    result = run(*options.split(), "--frames", frames, stdin=script)
    assert result.stdout.count("verified") == len(WORKLOADS) and result.status == 0, result


def test_eager_fetching():
    check_cases("-o fetch=eager --frames 1024", "fetching",
                "eager_loads_the_program_and_each_mapping",
                "eager_refuses_a_mapping_that_does_not_fit")
    result = run("-o", "fetch=eager", "--frames", 32, "thrash")
    assert result.status == 2 and "fit" in result.stderr, result


def test_read_ahead():
    check_cases("-o read-ahead=16", "fetching", "swap_is_read_ahead", "files_are_read_ahead",
                "swap_is_read_backwards_too", "a_window_is_read_in_order_of_slot",
                "read_ahead_backs_off_on_random_faults", "advice_steers_read_ahead",
                "prefetched_pages_are_counted_as_used_or_wasted")


def test_swap_neighbours():
    check_cases("-o swap-neighbours=16", "fetching", "neighbours_in_swap_come_back_together",
                "neighbours_are_left_alone_when_they_go_unused")


def test_swap_neighbours_do_not_keep_read_ahead_from_a_loop():
    alone, both = (counts_of(f"--repeatable --frames 512 -o swap-neighbours={most} -o cluster=64 "
                             "-o read-ahead=64 pagebench loop-read 1024 4096")
                   for most in (1, 8))
    assert both["swap_read_commands"] <= alone["swap_read_commands"] * 1.1


def test_fault_around():
    counts = check_cases("-o fault-around=16", "fetching", "one_fault_fills_many_zero_pages",
                         "fault_around_spares_swapped_pages_and_holes").json
    assert counts["faults_file"] < counts["file_reads"] / 2


@pytest.mark.parametrize("is_compact", [0, 1])
def test_compact_swap_stays_near_the_start(is_compact, tmp_path):
    log = tmp_path / "log.jsonl"
    counts = counts_of(f"-o compact-swap={is_compact} -o cluster=16 -o read-ahead=16 --frames 256 "
                       f"--events {log} pagebench loop-write 300 3000")
    events = map(json.loads, log.read_text().splitlines())
    farthest = max(event["block"] for event in events if event.get("disk") == "swap")
    assert counts["swap_outs"] > 3000 and (farthest < 2500) == is_compact


@pytest.mark.parametrize("options, rests", [
    ("-o rest-code=1", True), ("", False), ("-o rest-code=1 --mem 16 --frames 2500", False)])
def test_frames_that_held_code_rest_only_while_ram_is_idle(options, rests):
    counts = counts_of(f"--frames 256 -o cluster=16 {options} pagebench loop-read 3000 10")
    assert (counts["frames_rested"] > 0) == rests
    assert counts["frames_rested"] <= counts["file_reads"]
    assert counts["peak_frames"] == counts["frames"]


@pytest.mark.parametrize("options, polls", [
    ("-o disk-poll=10000", True), ("", False), ("-o disk-poll=10000 --repeatable", False)])
def test_the_disk_is_polled_in_real_time(options, polls):
    assert (counts_of(f"{options} --frames 64 thrash --size 1M")["polled_waits"] > 0) == polls


def test_cluster_writes_many_pages_at_once():
    counts = counts_of("-o cluster=16 --frames 256 pagebench loop-write 1024 1024")
    assert counts["swap_outs"] / 16 <= counts["swap_write_commands"] < counts["swap_outs"] / 8


@pytest.mark.parametrize("policy", ["clock", "two-hand"])
def test_daemon_evicts_ahead_of_need(policy):
    counts = counts_of(f"--policy {policy} -o daemon=1 -o low-water=16 -o high-water=48 "
                       "--frames 256 pagebench loop-read 512 2048")
    assert counts["daemon_evictions"] > counts["evictions"] / 2


@pytest.mark.parametrize("profile", PROFILES)
def test_huge_pages(profile):
    check_cases(f"--profile {profile} --frames 2200 --mem 64", "huge_pages")
