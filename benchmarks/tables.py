"""CPU time and peak memory of reading a scan log of three names and two times in each row."""

import argparse
import datetime as dt
import random
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from engine.tables.form import Field, Form, Kind
from engine.tables.reader import read_table

FORM = Form(
    "log",
    (
        *(Field(key, key, Kind.TEXT) for key in ("lot", "product", "station")),
        *(Field(key, key, Kind.MOMENT) for key in ("start", "end")),
    ),
)
SPELLINGS = ("%Y-%m-%d %H:%M:%S", "%d.%m.%Y %H:%M:%S", "%m/%d/%y %I:%M:%S %p", "%d-%b-%Y %H:%M:%S")


def write_log(path: Path, rows: int, spelling: str) -> None:
    """Hardly any time occurs twice, which is the hardest case."""
    draw, start = random.Random(1), dt.datetime(2026, 1, 1)
    with path.open("w") as file:
        file.write("Lot,Product,Station,Start,End\n")
        for row in range(rows):
            start += dt.timedelta(seconds=draw.randint(1, 60))
            end = start + dt.timedelta(seconds=draw.randint(60, 7200))
            names = f"Lot {row // 20 + draw.randrange(300)},P{row % 13},Tool {draw.randrange(80)}"
            file.write(f"{names},{start:{spelling}},{end:{spelling}}\n")


def measure(path: Path) -> None:
    began = time.process_time()
    table = read_table(path, FORM)
    seconds = time.process_time() - began
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{len(table):>9,} rows {seconds:5.2f} CPU s {peak:4.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, nargs="+", default=[100_000, 1_000_000])
    parser.add_argument("--read", type=Path, help="measure this one file")
    options = parser.parse_args()
    if options.read:
        measure(options.read)
        return
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "log.csv"
        for spelling in SPELLINGS:
            for rows in options.rows:
                write_log(path, rows, spelling)
                print(f"{spelling:<22}", end="", flush=True)
                # A process of its own, so that the peak is this file's.
                command = [sys.executable, "-m", "benchmarks.tables", "--read", str(path)]
                subprocess.run(command, check=True)


if __name__ == "__main__":
    main()
