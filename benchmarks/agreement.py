"""How far `logrobot score` agrees with the organiser's checker on the real logs of NRAU-Baltic CW 2022.

Run it from the project's root: python -m benchmarks.agreement [FOLDER]
FOLDER has logs/, the organiser's verdict on each line in verdicts.csv, and each log's result in scores.csv.
"""

import csv
import json
import subprocess
import sys
from collections import Counter
from pathlib import Path

from benchmarks.score_speed import REAL_LOGS, score
from robot.text.tables import text_table

POINTS = {"ok": 2, "busted_exchange": 1}
LINES_FOR_A_STATION_WITHOUT_A_LOG = 10


def rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def main(folder: Path) -> None:
    if not (folder / "verdicts.csv").is_file():
        sys.exit(f"{folder} has no verdicts.csv. Name the folder that has the NRAU-Baltic logs and their verdicts.")
    entries = json.loads(subprocess.run(score(folder / "logs"), capture_output=True, check=True).stdout)["entries"]
    qsos = [qso for entry in entries for qso in entry["qsos"]]
    verdicts = {(row["file"], int(row["line"])): row["verdict"] for row in rows(folder / "verdicts.csv")}
    official = {row["call"]: row for row in rows(folder / "scores.csv")}
    worked = Counter(qso["call"] for qso in qsos)

    def their_points(qso: dict) -> int:
        verdict = verdicts[qso["file"], qso["line"]]
        if verdict == "no_log":
            return int(worked[qso["call"]] >= LINES_FOR_A_STATION_WITHOUT_A_LOG)
        return POINTS.get(verdict, 0)

    def has_their_score(entry: dict) -> bool:
        return entry["score"] == int(official[entry["call"]]["score"])

    alike = [entry for entry in entries if all(qso["points"] == their_points(qso) for qso in entry["qsos"])]
    shares = {
        "logs whose official points follow from the organiser's verdicts": [
            sum(map(their_points, entry["qsos"])) == int(official[entry["call"]]["points"]) for entry in entries
        ],
        "lines with equal points": [qso["points"] == their_points(qso) for qso in qsos],
        "logs with equal scores": [has_their_score(entry) for entry in entries],
        "equal scores, of the logs whose lines all have equal points": [has_their_score(entry) for entry in alike],
    }
    table = [(name, sum(found), len(found), 100 * sum(found) / len(found)) for name, found in shares.items()]
    print(text_table(("", "count", "of", "percent"), table))

    apart = Counter(
        (verdicts[qso["file"], qso["line"]], qso["verdict"]) for qso in qsos if qso["points"] != their_points(qso)
    )
    table = [(theirs, ours, count) for (theirs, ours), count in apart.most_common()]
    print(f"\nLines with other points\n{text_table(('their verdict', 'ours', 'lines'), table)}")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else REAL_LOGS)
