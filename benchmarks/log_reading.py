"""Time and memory of the log reader, against the size of the file.

    python -m benchmarks.log_reading

Each synthetic file is read in a process of its own, and every channel is taken from it.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import openpyxl

DAY = 86_400
READ = """
import json, re, sys, time
from pathlib import Path
import python_calamine
from thermal.logs import read_log

def peak():
    return 1024 * int(re.search(r"VmHWM:\\s*(\\d+)", Path("/proc/self/status").read_text())[1])

before, start = peak(), time.process_time()
log = read_log(sys.argv[1])
for name in log.names[1:]:
    log.series(name)
print(json.dumps([time.process_time() - start, peak() - before]))
"""


def write(path, rows, channels):
    """A noisy furnace at 1 Hz. `.txt` is the awkward kind: time stamps, decimal commas, gaps and UTF-16."""
    time = np.arange(rows)
    noise = np.random.default_rng(1).normal(0, 2, (rows, channels))
    values = (20 + 345 * np.log10(8 * time / 60 + 1))[:, None] + noise
    header = ["Time (s)", *(f"synthetic {index} (°C)" for index in range(channels))]
    if path.suffix == ".xlsx":
        book = openpyxl.Workbook(write_only=True)
        sheet = book.create_sheet()
        sheet.append(header)
        for line in np.c_[time, values].round(2):
            sheet.append(line.tolist())
        book.save(path)
    elif path.suffix == ".csv":
        np.savetxt(
            path, np.c_[time, values], "%.2f", ",", header=",".join(header), comments="", encoding="utf-8"
        )
    else:
        values[::97] = np.nan
        with path.open("w", encoding="utf-16") as file:
            file.write(";".join(["Time", *header[1:]]) + "\n")
            for stamp, line in zip(np.datetime64("2024-03-05T09:00:00") + time, values, strict=True):
                cells = ";".join(f"{value:.2f}" for value in line.tolist())
                file.write(f"{stamp};{cells.replace('.', ',').replace('nan', '#DIV/0!')}\n")


def main():
    print(
        "| File | Rows × channels | MB | Time, s | Memory, MB | Time a cell, ratio | Memory a cell, ratio |"
    )
    print("|---" * 7 + "|")
    for label, suffix, sizes in (
        ("CSV", ".csv", [(DAY // 10, 100), (DAY, 100), (4 * DAY, 100), (DAY // 10, 1000)]),
        ("UTF-16, stamps, commas, gaps", ".txt", [(DAY // 10, 100), (DAY, 100)]),
        ("XLSX", ".xlsx", [(DAY // 10, 100), (DAY, 100)]),
    ):
        first = None
        for rows, channels in sizes:
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder, f"synthetic{suffix}")
                write(path, rows, channels)
                size = path.stat().st_size
                seconds, memory = json.loads(subprocess.check_output([sys.executable, "-c", READ, path]))
            each = np.array([seconds, memory]) / (rows * channels)
            first = each if first is None else first
            figures = f"{size / 1e6:.0f} | {seconds:.1f} | {memory / 1e6:.0f}"
            ratios = " | ".join(f"{ratio:.2f}" for ratio in each / first)
            print(f"| {label} | {rows:,} × {channels} | {figures} | {ratios} |", flush=True)


if __name__ == "__main__":
    main()
