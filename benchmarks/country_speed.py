"""What countries and conditions cost: a million lines by cq-wpx, against as many by sumadija-kup.

Run it from the project's root: python -m benchmarks.country_speed
It needs the package hamradio-files, and takes a few minutes.
"""

from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from msgspec.structs import replace

from benchmarks.score_speed import size
from benchmarks.timing import LOGROBOT, print_costs, side_by_side
from robot.demo.simulation import simulate
from scoring.rules.edition import Edition
from scoring.rules.loader import load_rules

DAY = date(2025, 5, 24)
WORLD = "9A CE CT DL EA ES F G HA HB HL I JA K LA LU LY LZ N OE OH OK OM PA PY SM SP UA UR VE VK W YB YO YU ZS"
QSOS_FOR_A_MILLION = {"sumadija-kup": 640, "cq-wpx": 508}


def worldwide_logs(folder: Path, contest: str, qsos: int) -> Path:
    """Writes 2,000 logs from all continents."""
    folder.mkdir()
    edition = Edition(replace(load_rules(contest), home_prefixes=tuple(WORLD.split())), DAY)
    for log in simulate(edition, 2000, error_rate=0.02, qsos=qsos, slips=["call"]).logs:
        (folder / log.file_name).write_bytes(log.data)
    return folder


def main() -> None:
    with TemporaryDirectory() as scratch:
        folders = {name: worldwide_logs(Path(scratch, name), name, qsos) for name, qsos in QSOS_FOR_A_MILLION.items()}
        commands = {
            f"{name}: {size(folder)}": [LOGROBOT, "score", folder, "--contest", name, "--date", str(DAY), "--json"]
            for name, folder in folders.items()
        }
        costs = side_by_side(list(commands.values()), rounds=3)
        print_costs("Simulated, 2% miscopied calls", dict(zip(commands, costs, strict=True)))


if __name__ == "__main__":
    main()
