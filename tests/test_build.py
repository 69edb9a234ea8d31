"""The Makefile, and the toolchains that it takes."""
import json
import os
import re
import shutil
import signal
import stat

import pytest
from conftest import ROOT, faultline, program, run, shell

from launcher import build, cli, machine, qemu
from launcher.job import Job
from launcher.packaging import completion, manual
from launcher.paths import BUILD_NAME


def test_a_changed_header_rebuilds_what_includes_it_and_nothing_else():
    build.make("kernel.image", "sim")
    make = ["make", f"BUILD={BUILD_NAME}", "--dry-run", BUILD_NAME + "/kernel.image",
            BUILD_NAME + "/sim"]
    assert " -c " not in shell(*make)
    recipes = shell(*make, "--what-if=mm/policy/policy.h")
    assert "kernel/mm/policy/clock.o" in recipes and "sim/mm/policy/clock.o" in recipes
    assert "lib/event.c" not in recipes


def test_no_recipe_writes_its_product_in_place():
    """Every recipe that makes a file ends by moving it there, which no signal can cut in half."""
    products = ["test-products", f"{BUILD_NAME}/faultline.iso",
                f"{BUILD_NAME}/grub.iso", f"{BUILD_NAME}/fuzz/tar"]
    recipes = shell("make", f"BUILD={BUILD_NAME}", "--always-make", "--dry-run", *products)
    announced = set(re.findall(r'echo "  (\S+)"', recipes))
    assert f"{BUILD_NAME}/objects/kernel-fast/whole.o" in announced
    assert announced <= set(re.findall(r"&& mv -f \S+ (\S+)$", recipes, re.M))


def test_a_build_that_is_killed_leaves_nothing_half_written(tmp_path):
    """The compiler writes the start of each of its files, and then kills the whole build."""
    (tmp_path / "cc").write_text("""#!/bin/sh
        test -e "$0.dies" || exec cc "$@"
        for word; do
            case $previous in -o | -MF) printf 'half a fi' > "$word" ;; esac
            previous=$word
        done
        kill -KILL 0""")
    (tmp_path / "cc").chmod(0o755)
    product = tmp_path / "objects/sim/lib/event.o"
    make = ["setsid", "make", f"BUILD={tmp_path}", f"HOST_CC={tmp_path}/cc", product]
    (tmp_path / "cc.dies").touch()
    shell(*make, status=-signal.SIGKILL)
    (tmp_path / "cc.dies").unlink()
    shell(*make)
    assert product.read_bytes().startswith(b"\x7fELF")


def test_a_build_with_a_policy_file_remembers_its_toolchain_in_its_own_folder(tmp_path):
    """make replaces that file, so it must be neither the tree's own nor a device."""
    shutil.copy(ROOT / "docs/examples/car.c", tmp_path)
    simulator = build.simulator([tmp_path / "car.c"])
    assert build.toolchain()["USER_CC"] in simulator.with_name("toolchain").read_text()
    assert stat.S_ISCHR(os.stat(os.devnull).st_mode)


def test_an_edit_to_one_kernel_file_costs_one_compilation_and_a_link():
    needed = ["kernel.image", "grub.iso"]
    build.make(*needed)
    recipes = shell("make", f"BUILD={BUILD_NAME}", "--dry-run", "--what-if=mm/policy/clock.c",
                    *(f"{BUILD_NAME}/{name}" for name in needed))
    assert re.findall(r'echo "  \S+/(\S+)"', recipes) == ["clock.o", "kernel.elf"]
    assert "-flto" not in recipes


@pytest.mark.parametrize("job, image", [
    (Job(), "kernel.image"), (Job(options={"profile": "fast"}), "kernel-fast.image"),
    (Job(for_timing=True), "kernel-fast.image"),
    (Job(options={"profile": "fast"}, for_debugger=True), "kernel-debug.image")])
def test_each_job_gets_its_build_of_the_kernel(job, image):
    assert machine.kernel_image(job) == image


def test_a_nested_make_leaves_the_toolchain_as_it_was(tmp_path):
    make = ["env", "-u", "USER_CC", "make", f"BUILD={tmp_path}"]
    shell(*make, "help")
    before = (tmp_path / "toolchain").read_text()
    shell(*make, "--eval", "nested: ; $(MAKE) help", "nested")
    assert (tmp_path / "toolchain").read_text() == before and "USER_CC ?= $(CROSS)gcc" in before


def toolchain_without_libraries(folder):
    """Our own cross compiler, kept from finding any library. Returns its prefix."""
    (folder / "bare-gcc").write_text(f"""#!/bin/sh
        for word; do
            shift
            case $word in -lgcc | -static) word=-labsent ;; esac
            set -- "$@" "$word"
        done
        exec {build.toolchain()["CROSS"]}gcc "$@" """)
    (folder / "bare-gcc").chmod(0o755)
    return f"{folder}/bare-"


def test_a_toolchain_without_a_32_bit_c_library_is_named(tmp_path):
    cross = toolchain_without_libraries(tmp_path)
    make = ["make", f"BUILD={tmp_path}", "programs", "USER_CC=$(CROSS)gcc"]
    assert "bare-gcc has no static 32-bit C library" in shell(*make, f"CROSS={cross}", status=2)
    assert "There is no compiler nonesuch-gcc" in shell(*make, "CROSS=nonesuch-", status=2)
    assert "bare-gcc has no 32-bit C library or libgcc" in shell(
        "env", f"CROSS={cross}", "mk/link-kernel", tmp_path / "kernel", status=1)


@pytest.mark.parametrize("user, reason", [(1000, "need root"), (0, "Operation not permitted")])
def test_trying_a_release_is_skipped_with_the_reason_where_it_cannot_work(tmp_path, user, reason):
    fakes = {"id": f"echo {user}", "unshare": "echo Operation not permitted; false"}
    for name, script in fakes.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
    assert reason in shell("mk/try-release", "stable", tmp_path / "roots", status=77,
                           env={"PATH": f"{tmp_path}:{os.environ['PATH']}"})
    assert not (tmp_path / "roots").exists()


def test_a_kernel_without_a_multiboot_header_does_not_link(tmp_path):
    (tmp_path / "linker.ld").write_text("SECTIONS { . = 1M; .text : { *(.text) } }")
    (tmp_path / "start.asm").write_text("global _start\n_start: dd 0x1BADB002, 0, 0\n")
    shell("nasm", "-f", "elf32", "start.asm", cwd=tmp_path)
    complaint = shell(ROOT / "mk/link-kernel", "kernel", "start.o", cwd=tmp_path, status=1,
                      env=build.toolchain())
    assert "no multiboot header" in complaint and not (tmp_path / "kernel").exists()


def test_missing_packages_are_installed_with_apt_or_else_listed(tmp_path):
    for name in ("dirname", "grep", "awk", "uname", "cat", "env", "id"):
        (tmp_path / name).symlink_to(shutil.which(name))
    install = [ROOT / "tools/packages", "install", "debug"]
    listing = shell(*install, env={"PATH": str(tmp_path)}, status=1)
    assert "  gdb " in listing and "your package manager" in listing
    for name, script in [("apt-get", 'echo "apt got $*"'), ("sudo", 'exec "$@"')]:
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
    output = shell(*install, env={"PATH": str(tmp_path)})
    assert "apt got install -y --no-install-recommends gdb qemu-utils\n" in output


def test_without_grub_the_boot_is_direct(monkeypatch, capsys):
    monkeypatch.setattr(qemu, "GRUB_FOLDER", "/nonexistent")
    assert qemu.grub_or_direct.__wrapped__() == "direct"
    assert "booting directly" in capsys.readouterr().err


def test_the_manual_has_every_command_and_option():
    page = "\n".join(manual.page()).replace("\\-", "-").replace("\\&", "")
    assert all(f".SS faultline {name}\n" in page for name in cli.command_names())
    assert "\\fB--swap MIB\\fR\nthe swap disk's size; 0 for none (default: 256)" in page


@pytest.mark.parametrize("line, expected", [
    ("ru", "run"), ("run --fra", "--frames"), ("run --policy two", "two-hand"),
    ("run --disk h", "hdd"), ("run -o clu", "cluster="), ("run --frames 8 thr", "thrash"),
    ("run --add thr", "")])
def test_completion(line, expected):
    attempt = (f"COMP_WORDS=(faultline {line}); COMP_CWORD={len(line.split())}; _faultline; "
               'echo "${COMPREPLY[@]}"')
    assert shell("bash", stdin=f"{completion.script()}\n{attempt}") == f"{expected}\n"


@pytest.mark.soak
def test_doctor_finds_a_working_machine():
    result = faultline("doctor")
    assert result.status == 0 and result.stdout.endswith("it works.\n"), result


@pytest.mark.soak
def test_editors_are_told_how_each_part_is_compiled():
    shell("make", f"BUILD={BUILD_NAME}", "compile_commands.json")
    entries = json.loads((ROOT / "compile_commands.json").read_text())
    freestanding = {entry["file"]: "-ffreestanding" in entry["arguments"] for entry in entries}
    assert freestanding["mm/policy/clock.c"] and not freestanding["user/thrash.c"]


@pytest.mark.soak
@pytest.mark.skipif(not shutil.which("clang"), reason="needs clang")
def test_clang_and_another_prefix_build_a_kernel_that_pages(tmp_path):
    for name in ("gcc", "nm", "ar", "strip"):
        (tmp_path / f"other-{name}").symlink_to(shutil.which(build.toolchain()["CROSS"] + name))
    folder = tmp_path / "build"
    shell("make", "-j4", f"BUILD={folder}", f"CROSS={tmp_path}/other-", "KERNEL_CC=clang",
          f"{folder}/kernel.image")
    result = run("--frames", 16, program("probe"), "page", 64, env={"FAULTLINE_BUILD": str(folder)})
    assert result.status == 0 and result.json["swap_ins"] >= 64, result
    assert b"clang version" in (folder / "objects/kernel/mm/policy/clock.o").read_bytes()
