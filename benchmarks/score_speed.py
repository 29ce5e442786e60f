"""How fast `logrobot score` is: against the cabrillo package's parse alone, and on a million lines.

Run it from the project's root: python -m benchmarks.score_speed [FOLDER]
FOLDER holds the logs of NRAU-Baltic CW 2022; without it, a contest of that size is simulated.
With --built-in in its place, a million lines are scored by each built-in contest's rules, which takes minutes.
With --against CHECKOUT, the real logs are scored by this checkout and by another, such as an earlier release's.
"""

import re
import sys
from compileall import compile_dir
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.timing import LOGROBOT, ROOT, print_costs, side_by_side
from robot.demo.simulation import simulate
from scoring.rules.edition import Edition
from scoring.rules.loader import load_rules

RULES = ROOT / "docs/examples/nrau-baltic-cw.toml"
DAY = date(2022, 1, 9)
REAL_LOGS = ROOT.parent / "shared/real/nrau-2022-cw"
QSOS_FOR_A_MILLION = {
    "yu-kt-maraton": 520,
    "sumadija-kup": 640,
    "vidovdan": 500,
    "oktobarsko-uhf": 790,
    "martovsko-vhf": 790,
}
"""What to ask of the simulation: single-mode stations and the emptier bands make fewer."""

PARSE_ONLY = """
import pathlib, sys
from cabrillo.parser import parse_log_text
for path in pathlib.Path(sys.argv[1]).iterdir():
    text = path.read_text("utf-8", "replace")
    try:
        parse_log_text(text, ignore_unknown_key=True, check_categories=False, ignore_order=True)
    except Exception:
        pass
"""


def score(folder: Path, rules: str | Path = RULES) -> list[str | Path]:
    return [LOGROBOT, "score", folder, "--contest", rules, "--date", str(DAY), "--json"]


def simulated(folder: Path, logs: int, qsos: int, rules: str | Path = RULES) -> Path:
    folder.mkdir()
    for log in simulate(Edition(load_rules(rules), DAY), logs, error_rate=0.02, qsos=qsos, slips=["call"]).logs:
        (folder / log.file_name).write_bytes(log.data)
    return folder


def size(folder: Path) -> str:
    counts = [len(re.findall(rb"\n(?:QSO:|[0-9]{6};)", path.read_bytes())) for path in folder.iterdir()]
    return f"{len(counts):,} logs, {sum(counts):,} QSO lines"


def against_parser(folder: Path, source: str) -> None:
    parse, ours = side_by_side([[sys.executable, "-c", PARSE_ONLY, folder], score(folder)], rounds=15)
    print_costs(f"{source}: {size(folder)}", {"cabrillo 0.3.0, parse only": parse, "logrobot score --json": ours})


def against_checkout(other: Path) -> None:
    """Both go by the other's example of the rules, since an earlier release lacks some of today's keys."""
    arguments = score(REAL_LOGS / "logs", other / RULES.relative_to(ROOT))[1:]
    compile_dir(other, quiet=2)
    start = "import sys; sys.path.insert(0, sys.argv.pop(1)); from robot.cli import main; main()"
    costs = side_by_side([[sys.executable, "-c", start, each, *arguments] for each in (other, ROOT)], rounds=40)
    print_costs("NRAU-Baltic CW 2022", dict(zip((str(other), "this checkout"), costs, strict=True)))


def scaling(scratch: Path) -> None:
    folders = [simulated(scratch / "tenth", 400, 253), simulated(scratch / "million", 2000, 505)]
    costs = side_by_side([score(folder) for folder in folders], rounds=3)
    print_costs("Simulated, 2% miscopied calls", dict(zip(map(size, folders), costs, strict=True)))


def built_in(scratch: Path) -> None:
    folders = {name: simulated(scratch / name, 2000, qsos, name) for name, qsos in QSOS_FOR_A_MILLION.items()}
    costs = side_by_side([score(folder, name) for name, folder in folders.items()], rounds=2)
    names = [f"{name}: {size(folder)}" for name, folder in folders.items()]
    print_costs("The built-in contests, 2% miscopied calls", dict(zip(names, costs, strict=True)))


def main() -> None:
    if len(sys.argv) == 3 and sys.argv[1] == "--against":
        against_checkout(Path(sys.argv[2]))
        return
    if sys.argv[1:] == ["--built-in"]:
        with TemporaryDirectory() as scratch:
            built_in(Path(scratch))
        return
    real = Path(sys.argv[1]) if len(sys.argv) > 1 else REAL_LOGS
    if len(sys.argv) > 1 and not real.is_dir():
        sys.exit(__doc__)
    with TemporaryDirectory() as scratch:
        if real.is_dir():
            against_parser(real / "logs" if (real / "logs").is_dir() else real, "NRAU-Baltic CW 2022")
        else:
            against_parser(simulated(Path(scratch, "small"), 166, 112), "Simulated")
        scaling(Path(scratch))


if __name__ == "__main__":
    main()
