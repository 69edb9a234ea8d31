"""`faultline experiment`: what it leaves, what it refuses, and what each experiment shows."""
import csv
import json
import os
import signal
import subprocess

import pytest
from conftest import FAULTLINE, SAMPLES, TIMEOUT, faultline, with_json
from test_run import wait_until

PNG_SIGNATURE = b"\x89PNG"
OWN = '''"""My own $\\\\nosuch$ title."""
from launcher.experiment import Axis, Experiment, Plot, running

EXPERIMENT = Experiment({"frames": [16, 256], "size": "128K"},
                        running("thrash --size {size}", "swap_ins"),
                        Plot(Axis("frames", "frames"), [Axis("swap_ins", "pages read")]))
'''


def experiment(folder, line):
    result = with_json("experiment", *line.split(), cwd=folder)
    assert result.status == 0, result
    return result.json


def column(results, name, **where):
    return [row[name] for row in results["rows"] if where.items() <= row.items()]


def test_belady_leaves_a_table_a_csv_file_and_a_plot(tmp_path):
    results = experiment(tmp_path, "belady --frames 3-4")
    assert results == json.loads((SAMPLES / "experiment-1.json").read_text())
    assert column(results, "faults") == [9, 10, 10, 8]
    with open(tmp_path / "results/belady.csv") as file:
        assert [(row["policy"], row["faults"]) for row in csv.DictReader(file)] == [
            ("fifo", "9"), ("fifo", "10"), ("lru", "10"), ("lru", "8")]
    assert "fifo takes 9 faults in 3 frames, and 10 in 4" in (
        tmp_path / "results/belady.txt").read_text()
    assert (tmp_path / "results/belady.png").read_bytes().startswith(PNG_SIGNATURE)


def test_a_teacher_adds_an_experiment_and_sweeps_what_it_did_not(tmp_path):
    (tmp_path / "my sweep.py").write_text(OWN, encoding="utf-8-sig", newline="\r\n")
    result = with_json("experiment", "my sweep.py", "-o", "size=128K, 1280K", "--out", "a/b",
                       cwd=tmp_path)
    assert result.status == 0, result
    assert [pages > 0 for pages in column(result.json, "swap_ins")] == [True, True, False, True]
    assert (tmp_path / "a/b/my sweep.png").exists()


@pytest.mark.parametrize("line, complaint", [
    ("trashing", "did you mean 'thrashing'?"), ("absent.py", "absent.py: no such file"),
    ("thrashing -o proceses=2", "did you mean 'processes'?"),
    ("thrashing -o cure=pf", "did you mean 'pff'?"), ("thrashing -o disk=floppy", "unknown disk"),
    ("thrashing -o processes=few", "takes whole numbers"),
    ("thrashing -o processes=8-1", "a range goes upwards"),
    ("thrashing -o processes=1,,2", "an empty value"),
    ("thrashing -o processes=0", "--count must be"), ("policies --frames 8-5000", "trials"),
    ("policies --policy clok", "did you mean 'clock'?"), ("two-hand --frames 4", "8"),
    ("belady --out /dev/null/x", "/dev/null is not a folder")])
def test_a_wrong_call_is_explained_and_leaves_nothing(tmp_path, line, complaint):
    result = faultline("experiment", *line.split(), cwd=tmp_path)
    assert result.status == 2 and complaint in result.stderr, result
    assert not os.listdir(tmp_path)


@pytest.mark.parametrize("text, complaint", [
    (OWN.replace("EXPERIMENT", "MINE"), "must set EXPERIMENT"),
    (OWN.replace("running(", "runing("), "line 5: NameError"),
    (OWN.replace("}", "", 1), "SyntaxError"), (OWN.replace("{size}", "{sise}"), "mean 'size'?"),
    (OWN.replace('", "swap_ins"', '", "swapins"'), "did you mean 'swap_ins'?")],
    ids=["no experiment", "name", "syntax", "parameter", "figure"])
def test_a_mistake_in_a_declaration_is_explained(tmp_path, text, complaint):
    (tmp_path / "mine.py").write_text(text)
    result = faultline("experiment", "mine.py", cwd=tmp_path)
    assert result.status == 2 and complaint in result.stderr, result
    assert "Traceback" not in result.stderr


def test_ctrl_c_ends_every_trial(tmp_path):
    command = [FAULTLINE, "experiment", "two-hand", "-o", "passes=1000000"]
    with subprocess.Popen(command, cwd=tmp_path, env={**os.environ, "TMPDIR": "."}) as process:
        wait_until(lambda: list(tmp_path.glob("faultline-*/serial1.out")))
        process.send_signal(signal.SIGINT)
        assert process.wait(TIMEOUT) == 130
    assert not os.listdir(tmp_path)


@pytest.mark.soak
def test_utilisation_rises_collapses_and_is_cured(tmp_path):
    """How far it collapses is luck, which any change to the kernel deals afresh."""
    results = experiment(tmp_path, "thrashing -o processes=1,4,12 --jitter 1-2")
    for seed in (1, 2):
        alone, fitting, crowded = column(results, "cpu_percent", cure="none", jitter=seed)
        assert alone < 30 and fitting > 70 and crowded < fitting / 2
        assert min(column(results, "cpu_percent", processes=12, jitter=seed)[1:]) > 55
    again = experiment(tmp_path, "thrashing -o processes=12 -o cure=none --jitter 2")
    assert again["rows"][0] in results["rows"]


@pytest.mark.soak
def test_a_greedy_scheduler_ends_with_more_jobs_and_less_work(tmp_path):
    results = experiment(tmp_path, "vicious-circle --jitter 1")
    modest, greedy = ([row for row in results["rows"] if row["target"] == target][-1]
                      for target in (60, 95))
    assert greedy["jobs"] > 2 * modest["jobs"] and greedy["cpu_percent"] < modest["cpu_percent"] / 2


@pytest.mark.soak
def test_policies_takes_a_policy_of_your_own(tmp_path):
    assert faultline("new-policy", "mine", cwd=tmp_path).status == 0
    results = experiment(tmp_path, "policies --policy-file mine.c --frames 48 -o pattern=hot")
    faults = dict(zip(column(results, "policy"), column(results, "faults")))
    assert len(faults) == 19 and "opt" not in faults
    assert faults["mine"] < faults["fifo"] and faults["clock"] < faults["fifo"]


@pytest.mark.soak
def test_the_widest_gap_is_the_best_only_if_loading_does_not_count(tmp_path):
    rows = experiment(tmp_path, "two-hand -o gap=64,128 -o load-bit=0,1")["rows"]
    faults = {(row["load-bit"], row["gap"]): row["faults"] for row in rows}
    assert faults[1, 128] > faults[1, 64] and faults[0, 128] < faults[0, 64]


@pytest.mark.soak
def test_a_wider_gap_faults_less_and_travels_further(tmp_path):
    results = experiment(tmp_path, "two-hand -o gap=1,32,128 -o passes=10")
    faults, travel = column(results, "faults"), column(results, "travel_an_eviction")
    assert faults == sorted(faults, reverse=True) and travel == sorted(travel)


@pytest.mark.soak
def test_fetching_ahead_saves_commands_and_eager_needs_room(tmp_path):
    results = experiment(tmp_path, "fetching -o strategy=demand,eager,both -o load=fits,sequential")
    demand, eager, _ = column(results, "faults", load="fits")
    assert eager < demand / 10
    demand, eager, both = column(results, "disk_commands", load="sequential")
    assert eager is None and both < demand / 3


def test_compression_saves_disk_commands_only_if_pages_shrink(tmp_path):
    results = experiment(tmp_path, "compression -o compress=0,60 -o zeros=0,80 -o passes=1")
    plain, compressed = column(results, "disk_commands", zeros=80)
    assert compressed < plain / 4
    plain, compressed = column(results, "disk_commands", zeros=0)
    assert compressed > plain


@pytest.mark.soak
def test_larger_pages_fault_less_and_waste_more(tmp_path):
    results = experiment(tmp_path, "page-size -o size=5M")
    for source in ("kernel", "simulator"):
        faults = column(results, "faults", source=source)
        assert faults == sorted(faults, reverse=True) and faults[0] > 1280 > 10 * faults[-1]
    assert column(results, "wasted_kib", source="kernel") == [0, pytest.approx(3072, abs=16)]


@pytest.mark.soak
def test_the_speedups_cut_disk_commands(tmp_path):
    results = experiment(tmp_path, "speedups -o workload=loop-write -o steps=500")
    pio, dma, *_, fast = column(results, "disk_commands")
    assert pio == dma > 5 * fast and len(results["conclusions"]) == 8
