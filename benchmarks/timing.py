"""Times whole processes, and prints the figures."""

import subprocess
import sys
from collections.abc import Sequence
from compileall import compile_dir
from pathlib import Path
from typing import NamedTuple

from robot.text.tables import text_table

ROOT = Path(__file__).parent.parent
LOGROBOT = str(Path(sys.executable).with_name("logrobot"))


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    """Steadier than `seconds` on a machine that does other work."""
    megabytes: float
    """The most memory that the process held."""


# A child's peak memory starts from its parent's, so a small process stands between the benchmark and the command.
_LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
megabytes = used.ru_maxrss / (1 << 20 if sys.platform == "darwin" else 1 << 10)
print(time.perf_counter() - start, used.ru_utime + used.ru_stime, megabytes)
"""


def measure(command: Sequence[str | Path]) -> Cost:
    """One run, from the start of the process to its end. Its output is thrown away."""
    done = subprocess.run([sys.executable, "-c", _LAUNCHER, *command], capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    return Cost(*map(float, done.stdout.split()))


def side_by_side(commands: Sequence[Sequence[str | Path]], rounds: int) -> list[Cost]:
    """Each command's best figures. They run in turn, so that a busy moment slows them alike."""
    # An installed package comes compiled; a checkout may not be.
    for package in ("robot", "scoring"):
        compile_dir(ROOT / package, quiet=2)
    runs = [[measure(command) for command in commands] for _ in range(rounds)]
    return best_of(runs)


def best_of(rounds: Sequence[Sequence[Cost]]) -> list[Cost]:
    return [Cost(*map(min, zip(*costs, strict=True))) for costs in zip(*rounds, strict=True)]


def print_costs(title: str, costs: dict[str, Cost]) -> None:
    """With each row's time as a multiple of the first's."""
    base = next(iter(costs.values()))
    rows = [
        (name, *cost[:2], round(cost.megabytes), cost.seconds / base.seconds, cost.cpu_seconds / base.cpu_seconds)
        for name, cost in costs.items()
    ]
    print(f"\n{title}\n{text_table(('', 'seconds', 'CPU seconds', 'MiB', 'ratio', 'CPU ratio'), rows)}", flush=True)
