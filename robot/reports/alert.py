"""The mail that tells the manager of a fault at once."""

from datetime import datetime

from robot.club.config import Config
from robot.reports.letters import Letter, manager_subject, render_letter
from robot.text.style import Style


def alert_letter(config: Config, part: str, message: str, began: datetime, *command: object) -> Letter:
    # The shipped templates only: the fault may be in the club's own.
    style = Style(config.languages[:1])
    return render_letter(
        style,
        "alert",
        "alert",
        manager_subject(style, f"alert.{part}"),
        part=part,
        message=message,
        began=style.words().moment(began, config.zone),
        command=config.command(*(command or ["doctor"])),
    )
