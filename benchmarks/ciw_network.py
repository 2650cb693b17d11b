"""The simulation against Ciw, on a queueing network that both can model.

It is the reference fab's re-entrant route, with its lognormal process times and Poisson releases.
Ciw has neither batch service nor random breakdowns, so a batch station gets one machine for each
place in a batch, and nothing fails. Ciw's time covers building and running the model, but not
reading its records. The simulation's covers its whole report.

The exit status is 1 if the two disagree.
"""

import argparse
import math
import statistics
import sys
import time
from typing import NamedTuple

import ciw

from engine.des.steady import simulate
from engine.estimate import Estimate
from engine.files.examples import read_example
from engine.study import Study
from engine.study.horizon import MINUTES_PER_DAY

DAYS, WARM_UP_DAYS = 70, 14
MOST_Z = 4
_DES_RUNS_PER_CIW_RUN = 256


class Comparison(NamedTuple):
    ciw_seconds: float  # of CPU time, for one replication
    des_seconds: float
    wip_z: float  # the simulation's mean less Ciw's, in standard errors
    throughput_z: float

    @property
    def agree(self) -> bool:
        return max(abs(self.wip_z), abs(self.throughput_z)) <= MOST_Z


class _Run(NamedTuple):
    seconds: float
    wip: float
    lots_per_day: float


def shared_network() -> Study:
    study = read_example("reference-1")
    stations = [
        {
            "name": each.name,
            "machines": each.machines * each.batch[1],
            "process_minutes": table["process_minutes"],
        }
        for each, table in zip(study.stations, study.to_dict()["station"], strict=True)
    ]
    return Study.from_dict(study.to_dict() | {"station": stations})


def compare(rounds: int = 20) -> Comparison:
    """One Ciw replication a round. The two take turns, so that a change in load falls on both."""
    study = shared_network()

    def report(replications: int, seed: int):
        settings = {"replications": replications, "seed": seed, "threads": 1}
        return simulate(study, DAYS, warm_up_days=WARM_UP_DAYS, **settings)

    ours = report(4 * _DES_RUNS_PER_CIW_RUN, rounds)  # compiles too
    runs, seconds = [], []
    for seed in range(rounds):
        runs.append(_run_ciw(study, seed))
        start = time.process_time()
        report(_DES_RUNS_PER_CIW_RUN, seed)
        seconds.append((time.process_time() - start) / _DES_RUNS_PER_CIW_RUN)
    return Comparison(
        ciw_seconds=statistics.median(run.seconds for run in runs),
        des_seconds=statistics.median(seconds),
        wip_z=_z(ours.wip_mean, [run.wip for run in runs]),
        throughput_z=_z(ours.lots_per_day, [run.lots_per_day for run in runs]),
    )


def _z(ours: Estimate, theirs: list[float]) -> float:
    their_error = statistics.stdev(theirs) / math.sqrt(len(theirs))
    return (ours.value - statistics.fmean(theirs)) / math.hypot(ours.standard_error, their_error)


def _ciw_network(study: Study) -> ciw.network.Network:
    """Ciw numbers its nodes from 1."""
    first, *onward = (station + 1 for station, _ in study.routes()[0])
    releases = ciw.dists.Exponential(study.products[0].warm_up_rate / study.horizon.period_minutes)
    services = []
    for station in study.stations:
        spread = math.log1p(station.process_minutes.variation**2)
        mu = math.log(station.process_minutes.mean) - spread / 2
        services.append(ciw.dists.Lognormal(mu, math.sqrt(spread)))
    return ciw.create_network(
        arrival_distributions=[
            releases if at == first else None for at, _ in enumerate(services, 1)
        ],
        service_distributions=services,
        number_of_servers=[station.machines for station in study.stations],
        routing=ciw.routing.ProcessBased(lambda lot, simulation: list(onward)),
    )


def _run_ciw(study: Study, seed: int) -> _Run:
    begin, end = WARM_UP_DAYS * MINUTES_PER_DAY, DAYS * MINUTES_PER_DAY
    ciw.seed(seed)
    start = time.process_time()
    simulation = ciw.Simulation(_ciw_network(study))
    simulation.simulate_until_max_time(end)
    seconds = time.process_time() - start

    visits = simulation.get_all_records(include_incomplete=True)
    stays = ((each.exit_date or end) - max(each.arrival_date, begin) for each in visits)
    wip = sum(max(stay, 0) for stay in stays) / (end - begin)
    left = sum(each.destination == -1 and each.exit_date > begin for each in visits)
    return _Run(seconds, wip, left / (DAYS - WARM_UP_DAYS))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=20)
    found = compare(max(parser.parse_args().rounds, 2))
    print(f"CPU ms per replication: Ciw {1000 * found.ciw_seconds:.3g}", end=", ")
    print(f"the simulation {1000 * found.des_seconds:.3g}.")
    print(f"The simulation is {found.ciw_seconds / found.des_seconds:,.0f} times as fast.")
    print(f"z of mean WIP: {found.wip_z:+.1f}; of throughput: {found.throughput_z:+.1f}.")
    return 0 if found.agree else 1


if __name__ == "__main__":
    sys.exit(main())
