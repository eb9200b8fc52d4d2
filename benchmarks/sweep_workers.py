"""How much faster a sweep is on two local workers than on one."""

import argparse
import json
import subprocess
import sys
import time
from pathlib import Path

MODEL = Path(__file__).resolve().parents[1] / "models" / "workshop.flp"
WANTED = 1.7


def sweep(*options: str) -> tuple[float, list[dict]]:
    """The whole command's wall time, start-up included, and its runs."""
    command = [sys.executable, "-m", "flpdsl", "sweep", str(MODEL), "--json", *options]
    began = time.perf_counter()
    printed = subprocess.run(command, capture_output=True, check=True).stdout
    seconds, runs = time.perf_counter() - began, json.loads(printed)["runs"]
    for run in runs:
        del run["search"]["seconds"]
    return seconds, runs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--generations", default="6", help="of each run")
    generations = parser.parse_args().generations
    sweep("--vary", "tuggers=2", "--generations", "1")  # so that neither pays for compiling
    study = ("--vary", "tuggers=1,2,3,4", "--seeds", "4", "--generations", generations)
    (one, alone), (two, shared) = (sweep(*study, "--workers", workers) for workers in "12")
    print("| workers | runs | seconds | speed-up |\n|--:|--:|--:|--:|")
    print(f"| 1 | {len(alone)} | {one:.1f} | 1.00 |\n| 2 | {len(shared)} | {two:.1f} | {one / two:.2f} |")
    if alone != shared:
        sys.exit("The two sweeps gave different results.")
    if one / two < WANTED:
        sys.exit(f"Two workers should be at least {WANTED} times as fast as one.")


if __name__ == "__main__":
    main()
