#!/usr/bin/env python3
"""Prove every bundled station and many random ones, as `zavor prove` does.

python -m tools.proofs [COUNT [FIRST-SEED]]      by default the seeds 0 to 49
"""

from __future__ import annotations

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from os import cpu_count
from pathlib import Path

from controller.station.loader import bundled_stations
from hil.processes import ZAVOR
from tests.simulation.layouts import station_text

FOLDER = Path("build/proofs")


def prove(station: Path) -> bool:
    done = subprocess.run([*ZAVOR, "prove", station.resolve()], cwd=FOLDER, capture_output=True, text=True)
    (FOLDER / f"{station.stem}.txt").write_text(done.stdout + done.stderr, encoding="utf-8")
    print(f"{station.stem}: {(done.stdout or done.stderr).splitlines()[-1]}", flush=True)
    return done.returncode == 0


def main(count: int = 50, first_seed: int = 0) -> int:
    FOLDER.mkdir(parents=True, exist_ok=True)
    stations = list(bundled_stations().values())
    for seed in range(first_seed, first_seed + count):
        stations.append(FOLDER / f"random-{seed}.yaml")
        stations[-1].write_text(station_text(seed), encoding="utf-8")
    with ThreadPoolExecutor(cpu_count()) as pool:
        proved = sum(pool.map(prove, stations))
    print(f"{proved} of {len(stations)} stations proved; the results are in {FOLDER}")
    return 0 if proved == len(stations) else 1


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
