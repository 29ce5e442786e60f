"""The mail that tells the manager of a fault at once."""

from datetime import datetime

from robot.club.config import Config
from robot.reports.letters import Letter, manager_subject, render_letter
from robot.system.errors import Fault
from robot.text.style import Style


def alert_letter(config: Config, part: str, message: str, began: datetime, *command: object) -> Letter:
    """Writes the alert for a part of the work. It ends with `command`, or else with `doctor`."""
    style = _shipped_style(config)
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


def clock_probe_letter(config: Config) -> Letter:
    """Writes the mail that the robot sends itself to learn the mail server's time."""
    style = _shipped_style(config)
    return Letter("notice", manager_subject(style, "alert.clock_probe"), style.words()("alert.clock_probe_text"), "")


def word_fault(config: Config, fault: Fault) -> str:
    """Returns a fault's cause and cure in the manager's language."""
    return _shipped_style(config).words().problem(fault.message).strip()


def _shipped_style(config: Config) -> Style:
    """Returns the manager's style without the club's own templates, since the fault may be in those."""
    return Style(config.languages[:1])
