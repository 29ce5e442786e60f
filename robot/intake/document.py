"""What the checks made of some files, as the JSON document of `check`."""

from collections.abc import Iterable, Sequence

from robot.intake.offers import Offer
from robot.text.words import Words
from scoring.common.messages import Message


def are_accepted(offers: Sequence[Offer]) -> bool:
    return all(offer.part is not None and not offer.errors for offer in offers)


def all_problems(offers: Sequence[Offer]) -> list[Message]:
    """Lists the offers' problems, errors first and nothing twice."""
    problems: list[Message] = []
    for offer in offers:
        problems += [problem for problem in offer.problems if problem not in problems]
    return sorted(problems, key=lambda problem: problem.severity != "error")


def problem_documents(problems: Iterable[Message], words: Words) -> list[dict[str, object]]:
    return [
        {"severity": each.severity, "line": each.line, "message": words.problem(each), "code": each.code}
        for each in problems
    ]


def files_document(offers: Sequence[Offer]) -> dict[str, object]:
    """Where there are several files or logs, says of each whether it would be accepted."""
    files = [(offer.file_name, offer.call or None, are_accepted([offer])) for offer in offers]
    unused = (each for offer in offers for each in offer.problems if each.code.startswith("intake.file_"))
    files += [(str(each.values["file"]), None, False) for each in unused]
    rows = [{"name": name, "call": call, "accepted": is_accepted} for name, call, is_accepted in files]
    return {"files": rows} if len(rows) > 1 else {}


def check_document(offers: Sequence[Offer], words: Words) -> dict[str, object]:
    logs = [offer for offer in offers if offer.part is not None]
    document: dict[str, object] = {
        "accepted": are_accepted(offers),
        "format": (logs or offers)[0].format,
        "call": logs[0].call if logs else None,
        "qso_count": sum(log.qso_count for log in logs),
        "problems": problem_documents(all_problems(offers), words),
    }
    document |= files_document(offers)
    claims = [(log.band, log.claim) for log in logs if log.claim]
    if claims and document["accepted"]:
        document["claimed"] = [
            {"band": band or None, "category": claim.category, "score": claim.score} for band, claim in claims
        ]
    return document
