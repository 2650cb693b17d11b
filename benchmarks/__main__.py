"""Prints the table of speeds in docs/measurements.md, and that of sizes in docs/limits.md.

It takes about five minutes on two idle cores, and eight more to train a full-size fab that is not
trained yet.
"""

import argparse
import platform
from collections.abc import Iterator
from pathlib import Path

import engine
from benchmarks import assembly, ciw_network, scale, search_quality
from benchmarks.speed import Row, full_size_rows, reference_rows, spread, table


def rows(full_size: str, rounds: int) -> Iterator[Row]:
    yield from reference_rows(rounds)
    yield Row("The flow kernel's arithmetic that is on whole vectors", assembly.summary())

    ciw = ciw_network.compare()
    ratio = f"{ciw.ciw_seconds / ciw.des_seconds:,.0f}"
    agreement = f"z of WIP {ciw.wip_z:+.1f}, of throughput {ciw.throughput_z:+.1f}"
    yield Row("Simulation, times as fast as Ciw", f"{ratio}; {agreement}")

    seconds = search_quality.seconds_to_target().values()
    yield Row("Search on two threads: s to 99% of its hypervolume", spread(seconds, 2), "3")

    is_folder = Path(full_size).is_dir()
    project = engine.import_smt2020(full_size) if is_folder else engine.open_project(full_size)
    trained = None if is_folder else project.current_metamodel()
    yield from full_size_rows(project.study, trained or engine.train(project.study), rounds)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "full_size",
        nargs="?",
        default="full-size",
        help="an SMT2020 folder such as HVLM, or a project; the full-size example by default",
    )
    parser.add_argument("--rounds", type=int, default=9)
    options = parser.parse_args()
    print(f"{platform.platform()}, Python {platform.python_version()}\n")
    for line in table(rows(options.full_size, options.rounds)):
        print(line, flush=True)
    print(f"\n{scale.table()}", end="")


if __name__ == "__main__":
    main()
