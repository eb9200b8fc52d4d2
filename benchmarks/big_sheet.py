"""Times the import of a 20,000-row routing sheet, beside merely reading the same file.

Each figure is the median wall time of fresh processes, start-up included.
"""

import argparse
import csv
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import openpyxl

from flpdsl import language

MACHINES, PARTS, STEPS = 60, 500, 40

READ_CSV = "import csv, sys; list(csv.reader(open(sys.argv[1], newline='')))"
READ_XLSX = "import openpyxl, sys; list(openpyxl.load_workbook(sys.argv[1], read_only=True).active.values)"
PEERS = {"csv": ("`csv.reader`", READ_CSV), "xlsx": ("openpyxl, read-only", READ_XLSX)}


def write_tables(folder: Path) -> None:
    draw = random.Random(1)
    machines = [(f"Machine {n}", draw.randint(2, 6), draw.randint(2, 4)) for n in range(MACHINES)]
    operations = [
        (f"P-{part:04}", 10 * step, draw.choice(machines)[0], draw.randint(0, 30), draw.randint(1, 4000) / 100)
        for part in range(PARTS)
        for step in range(1, STEPS + 1)
    ]
    draw.shuffle(operations)
    routes = [("Part", "Op", "Work centre", "Setup (min)", "Run (min)"), *operations]
    for name, rows in (("machines", [("Name", "Width (m)", "Depth (m)"), *machines]), ("routes", routes)):
        with (folder / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(rows)
    book = openpyxl.Workbook()
    for row in routes:
        book.active.append(row)
    book.save(folder / "routes.xlsx")


def seconds(arguments: list[str], folder: Path, repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        subprocess.run([sys.executable, *arguments], cwd=folder, check=True, stdout=subprocess.DEVNULL)
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeats", type=int, default=3)
    repeats = parser.parse_args().repeats
    print("| file | operations in the model | `flpdsl import`, checked and written | only reading the cells |")
    print("|---|---:|---:|---|")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_tables(folder)
        for suffix, (peer, code) in PEERS.items():
            tables = ["--facilities", "machines.csv", "--routes", f"routes.{suffix}"]
            rest = ["--area", "80 x 60 m", "--speed", "1 m/s", "-o", f"{suffix}.flp", "--force"]
            ours = seconds(["-m", "flpdsl", "import", *tables, *rest], folder, repeats)
            theirs = seconds(["-c", code, f"routes.{suffix}"], folder, repeats)
            count = sum(len(job.route) for job in language.load(folder / f"{suffix}.flp").jobs)
            print(f"| {suffix} | {count:,} | {ours:.2f} s | {theirs:.2f} s ({peer}) |")


if __name__ == "__main__":
    main()
