"""Time the reading of files, the fetching of samples, and the longest stall of other threads."""

import argparse
import subprocess
import sys
import tempfile
import threading
import time
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from hrvworkbench.formats import limits
from hrvworkbench.formats.registry import read_file
from hrvworkbench.model.errors import InputError

ECG_RATE_HZ = 250
ECG_HOURS = 24


def best_cpu_ms(work: Callable[[], object], repeats: int = 5) -> float:
    times_s = []
    for _ in range(repeats):
        start_s = time.process_time()
        work()
        times_s.append(time.process_time() - start_s)
    return 1000 * min(times_s)


def longest_stall_ms(work: Callable[[], object]) -> float:
    """The most CPU time that `work` gets through while this thread is kept waiting."""
    worker = threading.Thread(target=work)
    longest_s, last_s = 0.0, time.process_time()
    worker.start()
    while worker.is_alive():
        time.sleep(0.001)
        now_s = time.process_time()
        longest_s, last_s = max(longest_s, now_s - last_s), now_s
    return 1000 * longest_s


def write_long_ecg(data: Path, target: Path) -> None:
    minute = read_file(data / "mitdb/100.hea").leads[0].read(0, 60 * ECG_RATE_HZ).tolist()
    with target.open("w") as stream:
        stream.write("time,ECG (mV)\n")
        for first in range(0, 60 * ECG_HOURS * len(minute), len(minute)):
            stream.writelines(f"{n / ECG_RATE_HZ:.3f},{mv}\n" for n, mv in enumerate(minute, first))


def peak_mb(path: Path) -> float:
    """Of a process that does nothing but read it."""
    program = (
        "import sys, hrvworkbench; hrvworkbench.read(sys.argv[1]); "
        "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    )
    return int(subprocess.check_output([sys.executable, "-c", program, path])) / 1024


def write_past_the_limits(folder: Path) -> list[Path]:
    with zipfile.ZipFile(folder / "cells.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("xl/workbook.xml", "<workbook/>")
        row = b"<row>" + b"<c><v>812</v></c>" * 20 + b"</row>"
        book.writestr("xl/worksheets/sheet1.xml", row * (limits.MAX_WORKBOOK_CELLS // 20 + 1))
    with zipfile.ZipFile(folder / "big.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("rr.txt", b"812\n" * (limits.MAX_UNPACKED_BYTES // 4 + 1))
    with (folder / "long.csv").open("wb") as stream:
        stream.write(b"812\n790\n" * 100_000)
        stream.truncate(limits.MAX_TEXT_BYTES + 1)
    (folder / "wide.csv").write_text((",".join(["812"] * (limits.MAX_CHANNELS + 1)) + "\n") * 999)
    (folder / "weeks.txt").write_text("812\n790\n" * (limits.MAX_DURATION_S * 2 // 3))
    (folder / "fast.csv").write_text("Fs: 1e6 Hz\necg\n" + "1\n-2\n" * 9999)
    names = "cells.xlsx", "big.zip", "long.csv", "wide.csv", "weeks.txt", "fast.csv"
    return [folder / name for name in names]


def time_refusal(path: Path) -> None:
    start_s = time.perf_counter()
    try:
        read_file(path)
    except InputError as error:
        print(f"refused in {time.perf_counter() - start_s:.1f} s: {error}")
    else:
        sys.exit(f"{path.name} was not refused.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    data = parser.parse_args().data
    for name in (
        "reference/kubios_rest_rr.txt",
        "devices/hrvas_103.ibi",
        "holter/nsr002_rr_secs.txt",
        "holter/nsr001.hea",
        "devices/three_days.sdf",
        "devices/garmin_bouts.FIT",
    ):
        print(f"read {name}: {best_cpu_ms(partial(read_file, data / name)):.1f} ms")
    for name in ("mitdb/100.hea", "devices/actiwave.edf", "devices/ishne_holter.ecg"):
        lead = read_file(data / name).leads[0]
        first = lead.length // 2
        fetch = partial(lead.read, first, first + round(10 * lead.rate_hz))
        print(f"fetch 10 s of {name}: {best_cpu_ms(fetch, 50):.2f} ms")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "ecg.csv"
        write_long_ecg(data, path)
        read = partial(read_file, path)
        size_mb = round(path.stat().st_size / 1e6)
        print(f"read {ECG_HOURS} h of ECG text ({size_mb:g} MB): {best_cpu_ms(read, 1):.0f} ms")
        print(f"longest stall of another thread meanwhile: {longest_stall_ms(read):.0f} ms")
        print(f"peak memory: {peak_mb(path):.0f} MB")
        for path in write_past_the_limits(Path(folder)):
            time_refusal(path)


if __name__ == "__main__":
    main()
