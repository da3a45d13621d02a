#!/usr/bin/env python3
"""Time `zavor prove` on Câmpia and at 108 and 1,080 points, beside the targets. The status is 1 on a miss.

The memory is the peak of all its processes together, with each shared page counted once.
"""

from __future__ import annotations

import argparse
import contextlib
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from speed import YARDS, Row

from hil.processes import ZAVOR

MOST_S = {"campia": 30, "108": 120, "1080": 1800}
MOST_MB = 4000
SAMPLE_S = 0.5


def memory_mb(pid: int) -> float:
    with contextlib.suppress(FileNotFoundError, ProcessLookupError):
        own = re.findall(r"^Pss: +(\d+)", Path(f"/proc/{pid}/smaps_rollup").read_text(), re.MULTILINE)
        workers = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
        return sum(map(int, own)) * 1024 / 1e6 + sum(memory_mb(int(each)) for each in workers)
    return 0  # it has just ended


def measure(name: str, folder: Path) -> Iterator[Row]:
    station, title = name, "Câmpia"
    if name.isdigit():
        station, title = str(folder / f"{name}.yaml"), f"{int(name):,} points"
        generator = [sys.executable, Path(__file__).parents[1] / "tools" / "big_station.py"]
        Path(station).write_text(subprocess.check_output([*generator, "16", str(YARDS[int(name)])], text=True))
    said, before, peak_mb = folder / "said.txt", os.times(), 0.0
    with said.open("w") as output, subprocess.Popen([*ZAVOR, "prove", station], stdout=output) as prover:
        while prover.poll() is None:
            peak_mb = max(peak_mb, memory_mb(prover.pid))
            time.sleep(SAMPLE_S)
    after = os.times()
    if prover.returncode:
        sys.exit(f"{said.read_text()}{title} is not proved")
    cpu_s = after.children_user + after.children_system - before.children_user - before.children_system
    yield Row(f"{title}: {said.read_text().splitlines()[-1]}", "s", [after.elapsed - before.elapsed], [MOST_S[name]])
    yield Row("  processor time", "s", [cpu_s])
    yield Row("  memory", "MB", [round(peak_mb)], [MOST_MB])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stations", metavar="STATION", nargs="*", help=f"of {', '.join(MOST_S)} (default: all)")
    asked = parser.parse_args().stations or list(MOST_S)
    if unknown := set(asked) - MOST_S.keys():
        parser.error(f"there is no station {', '.join(sorted(unknown))}")
    print(f"{len(os.sched_getaffinity(0))} processors, load {os.getloadavg()[0]:.1f}", flush=True)
    holds = True
    with tempfile.TemporaryDirectory() as folder:
        for row in (row for name in asked for row in measure(name, Path(folder))):
            print(row, flush=True)
            holds &= row.holds
    return int(not holds)


if __name__ == "__main__":
    sys.exit(main())
