"""Runs i386 programs on Debian's Linux, in the same QEMU and swapping to the same disk.

One boot serves many commands. Each gets a fresh control group that holds it to its frames."""
import shlex
import shutil
import subprocess
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from launcher import disks, qemu
from launcher.bench import debian, guest
from launcher.bench.stopwatch import Stopwatch
from launcher.errors import Failure
from launcher.job import DEFAULT_SWAP_MIB
from launcher.paths import scratch_folder, tool

MEMORY_MIB = 256
KERNEL_WORDS = ("console=ttyS0 loglevel=1 panic=-1 mitigations=off init_on_alloc=0 "
                "transparent_hugepage=never")
# What the IDE disks and ext4 need, each after those that it depends on.
MODULES = ["scsi_common", "scsi_mod", "libata", "ata_piix", "crct10dif_common", "crct10dif_generic",
           "crc-t10dif", "crc64", "crc64-rocksoft", "crc64_rocksoft_generic", "t10-pi", "sd_mod",
           "crc16", "crc32c_generic", "mbcache", "jbd2", "ext4"]
FILES_MIB = 256
DISKS_PER_CHANNEL = 2
MARK = b"@faultline@"

INIT = f"""#!/bin/busybox sh
/bin/busybox --install -s /bin
mount -t proc none /proc; mount -t sysfs none /sys; mount -t devtmpfs none /dev
mkdir /dev/shm; mount -t tmpfs -o size=8m none /dev/shm; chmod 1777 /tmp; chmod 755 /
mount -o remount,size=200m /
mount -t cgroup2 none /sys/fs/cgroup
for module in {" ".join(MODULES)}; do insmod /$module.ko; done
# Either disk may become sda, so each is found by its IDE channel.
find_disk() {{
    until disk=$(ls /sys/class/scsi_disk/$1:0:0:0/device/block 2> /dev/null) &&
        [ -b "/dev/$disk" ]; do usleep 20000; done
    echo none > /sys/block/$disk/queue/scheduler
}}
find_disk {qemu.SWAP_INDEX // DISKS_PER_CHANNEL}; swapon /dev/$disk
echo +memory > /sys/fs/cgroup/cgroup.subtree_control
stty -opost
cd /home
mark() {{ echo {MARK.decode()} $1 $(awk '/^pswp(in|out) /{{print $2}}' /proc/vmstat); }}
run() {{
    group=/sys/fs/cgroup/run$((runs = runs + 1)); mkdir $group
    echo $1 > $group/memory.max
    echo $2 > /proc/sys/vm/page-cluster
    echo $3 > /sys/kernel/mm/lru_gen/enabled
    shift 3
    echo 3 > /proc/sys/vm/drop_caches
    mark start
    sh -c 'echo $$ > $0/cgroup.procs; exec "$@"' $group "$@" < /dev/null
    mark $?
}}
"""
MOUNT_DISK = f"""find_disk {qemu.ARCHIVE_INDEX // DISKS_PER_CHANNEL}
mount -t ext4 /dev/$disk /mnt; mkdir -p /mnt/dev; mount -t devtmpfs none /mnt/dev
"""


@dataclass(frozen=True)
class Command:
    words: Sequence[str]  # such as ["./pagebench", "hot", "4096", "100"], run in /home
    frames: int | None = None  # None: no limit
    page_cluster: int = 5  # it reads ahead 2 to this power pages
    multi_generation_lru: bool = True

    def script(self) -> str:
        limit = self.frames * disks.PAGE_BYTES if self.frames else "max"
        lru = "y" if self.multi_generation_lru else "n"
        return f"run {limit} {self.page_cluster} {lru} {shlex.join(self.words)}\n"


@dataclass(frozen=True)
class Result:
    status: int
    output: bytes  # standard output and standard error
    seconds: float  # between its `begin` and `end` lines
    swap_ins: int
    swap_outs: int


def run(commands: Sequence[Command], files: Mapping[str, Path | bytes],
        timeout: int = 900, root: Path | None = None, disk: Path | None = None,
        for_timing: bool = False) -> list[Result]:
    """The files are put in /home, by name. `root` is merged into /, as by `run --root`. All that
    is in RAM from the start. The folder `disk` is put on a disk of its own, which is at /mnt.
    For timing, Linux does not halt while it waits for the disk, as under the fast profile."""
    words = f"{KERNEL_WORDS} idle=poll" if for_timing else KERNEL_WORDS
    tree = debian.kernel_tree()
    with scratch_folder() as name:
        folder = Path(name)
        if root:
            shutil.copytree(root, folder / "root", symlinks=True)
        script = "".join(command.script() for command in commands)
        _write_initrd(folder, tree, MOUNT_DISK + script if disk else script, files)
        disks.create_swap(folder / "swap.img", DEFAULT_SWAP_MIB)
        arguments = [*qemu.Drive(qemu.SWAP_INDEX, folder / "swap.img").arguments(),
                     "-kernel", str(next(tree.glob("boot/vmlinuz*"))),
                     "-initrd", str(folder / "initrd"), "-append", words]
        if disk:
            subprocess.run([tool("mke2fs"), "-q", "-b", str(disks.PAGE_BYTES), "-d", disk,
                            folder / "files.img", f"{FILES_MIB}M"], capture_output=True, check=True)
            arguments += qemu.Drive(qemu.ARCHIVE_INDEX, folder / "files.img").arguments()
        with guest.serial_output(arguments, MEMORY_MIB, timeout) as lines:
            return _read_results(lines, len(commands))


def place_files(folder: Path, files: Mapping[str, Path | bytes]) -> None:
    folder.mkdir(exist_ok=True)
    for name, source in files.items():
        (folder / name).write_bytes(source if isinstance(source, bytes) else source.read_bytes())
        (folder / name).chmod(0o755)


def _write_initrd(folder: Path, tree: Path, script: str, files: Mapping[str, Path | bytes]) -> None:
    root = folder / "root"
    for name in ("bin", "dev", "home", "mnt", "proc", "sys", "tmp"):
        (root / name).mkdir(parents=True, exist_ok=True)
    for module in tree.rglob("*.ko"):
        if module.stem in MODULES:
            shutil.copy(module, root)
    place_files(root / "home", files)
    place_files(root, {"bin/busybox": debian.busybox(),
                       "init": f"{INIT}{script}poweroff -f\n".encode()})
    names = b"".join(bytes(path.relative_to(root)) + b"\0" for path in sorted(root.rglob("*")))
    subprocess.run([tool("cpio"), "--create", "--null", "--format=newc", "--quiet", "-O",
                    folder / "initrd"], cwd=root, input=names, check=True)


def _read_results(lines: Iterable[bytes], count: int) -> list[Result]:
    """A mark before and after each command gives its status and the swap counts so far."""
    results = []
    stopwatch, before = Stopwatch(), [0, 0]
    for line in lines:
        output, marked, rest = line.partition(MARK)
        stopwatch.on_output(output)
        if not marked:
            continue
        status, *counts = rest.split()
        ins, outs = map(int, counts)
        if status != b"start":
            results.append(Result(int(status), bytes(stopwatch.output), stopwatch.seconds,
                                  ins - before[0], outs - before[1]))
        if len(results) == count:
            return results
        stopwatch, before = Stopwatch(), [ins, outs]
    last_words = stopwatch.output[-2000:].decode(errors="replace")
    raise Failure(f"Linux stopped or timed out after {len(results)} of {count} runs:\n{last_words}")
