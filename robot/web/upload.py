"""The upload page: the form, the instant check, and the sending."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from flask import Blueprint, Response, abort, jsonify, redirect, request, url_for
from werkzeug.wrappers import Response as AnyResponse

from robot.intake.document import are_accepted, check_document, files_document, problem_documents
from robot.intake.files import File
from robot.intake.offers import Offer
from robot.intake.receipts import Receipt, describe_receipt
from robot.intake.submissions import calendar_of
from robot.intake.uploads import (
    check_quickly,
    check_upload,
    foretell_lateness,
    mail_upload,
    repeated_upload,
    submit_upload,
)
from robot.mail.addresses import is_address
from robot.reports.replies import fitting_categories
from robot.store.contests import TAKEN
from robot.web import caps
from robot.web.delivery import (
    MOST_MEGABYTES,
    chosen_categories,
    delivered_files,
    editable_text,
    packed,
    size_of,
    with_days,
)
from robot.web.grid import grid_format
from robot.web.logins import new_token
from robot.web.visit import json_fault, kept_answer, page, redirect_to_kept, refuse, set_cookie, visit, wants_json
from scoring.entries.categories import named_categories
from scoring.formats.sniff import container_of
from scoring.rules.schema import CHECKLOG

routes = Blueprint("upload", __name__)

_COOKIE = "logrobot_visitor"

Show = Callable[..., Response]
"""Renders the form that was sent, given a status and what to show with it."""


@routes.get("/upload")
def form() -> Response:
    return _show_form([], 200)


@routes.get("/check")
def back_to_form() -> AnyResponse:
    return redirect(url_for(".form", _external=True))


@routes.get("/too-large")
def too_large() -> Response:
    """Words the refusal of a reverse proxy that has a limit of its own."""
    abort(413)


@routes.post("/check")
def check() -> Response:
    files = delivered_files()
    show = partial(_show_form, files)
    offers = checked_offers(files, show)
    if wants_json():
        return jsonify(check_document(offers, visit().words))
    return show(200, check=describe_check(offers))


@routes.post("/upload")
def send() -> Response:
    files = delivered_files()
    show = partial(_show_form, files)
    return send_offers(checked_offers(files, show), show)


@routes.get("/receipt/<key>")
def receipt(key: str) -> Response:
    return kept_answer(request.cookies.get(_COOKIE, ""), key) or refuse(404, "answer_gone")


def with_cookie(response: Response) -> Response:
    """Gives a browser the mark by which it alone gets its receipts back."""
    if not request.cookies.get(_COOKIE):
        set_cookie(response, _COOKIE, new_token(), None)
    return response


routes.after_request(with_cookie)


def checked_offers(files: Sequence[File], show: Show) -> list[Offer]:
    """Checks a form's files, or ends the request with the form and what is wrong with it."""
    current, chosen = visit(), chosen_categories()
    if not files:
        abort(_again(show, 400, "no_log"))
    if size_of(files) > MOST_MEGABYTES:
        abort(_again(show, 413, "too_large", megabytes=MOST_MEGABYTES))
    if not current.robot.caps.take(*caps.on_checks(size_of(files))):
        abort(_again(show, 429, "too_many"))
    with current.robot.quick_readers:
        offers = check_quickly(current.context, files, chosen)
    if offers is None:
        # Held to the end of the request, so that the server has only one large result in its memory.
        current.resources.enter_context(current.robot.slow_reader)
        offers = check_upload(current.context, files, chosen)
    for offer in offers:
        category = chosen.get(offer.field) or chosen.get("category")
        rules = current.config.contests[offer.contest].on(offer.day).rules if offer.day else None
        if category and rules and offer.part is not None and len(named_categories(rules, category)) != 1:
            choices = ", ".join([*(each.id for each in rules.categories), CHECKLOG])
            abort(_again(show, 400, "unknown_category", offers, category=category[:40], choices=choices))
    return offers


def send_offers(offers: Sequence[Offer], show: Show, **on_receipt: Any) -> Response:
    """Takes a form's logs as from its typed address, and answers with their receipts."""
    current, address = visit(), request.form.get("email", "").strip().lower()
    config, context, take = current.config, current.context, current.robot.caps.take
    if not is_address(address) or "." not in address.rpartition("@")[2]:
        return _again(show, 400, "bad_address", offers)
    if address == config.smtp.address.lower():
        return _again(show, 400, "robots_address", offers)
    stored_bytes = sum(map(len, {offer.data for offer in offers}))
    if not take(*caps.on_uploads(config, address, len(offers), stored_bytes)):
        return _again(show, 429, "too_many", offers)

    def store() -> tuple[list[Receipt], str]:
        if receipts := repeated_upload(context, offers, address):
            return receipts, "sent_before"
        receipts = submit_upload(context, offers, address)
        is_mailed = mail_upload(context, receipts, lambda mails: take(*caps.on_mails(config, address, mails)))
        return receipts, "mailed" if is_mailed else "not_mailed"

    receipts, mailing = context.atomically(store)
    current.robot.wake()
    if wants_json():
        return jsonify(logs=[_document(receipt) for receipt in receipts], **files_document(offers))
    # A button is authority over the log, so it goes only to the address.
    only_by_mail = {"categories": (), "ownership": (), "grid_url": ""}
    described = [describe_receipt(context, receipt) | only_by_mail for receipt in receipts]
    sent = {"receipts": described, "mailing": mailing, "address": address}
    if mailing == "not_mailed":
        current.words = current.words.reworded("unmailed")
    if any(receipt.log.status == "rejected" for receipt in receipts):
        answer = show(200, sent=sent)
    else:
        is_taken = all(receipt.log.status in TAKEN for receipt in receipts)
        answer = page("receipt", sent=sent, is_taken=is_taken, **on_receipt)
    return redirect_to_kept(answer, request.cookies.get(_COOKIE, ""), "upload.receipt")


def describe_check(offers: Sequence[Offer]) -> dict[str, Any]:
    """Gathers what `web/check.html` says of some files before they are sent."""
    context = visit().context
    logs = []
    for offer in offers:
        edition = context.config.contests[offer.contest].edition(offer.day) if offer.day else None
        choices = []
        if edition and offer.part is not None:
            choices = [*(each.id for each in fitting_categories(edition.rules, offer)), CHECKLOG]
        facts = {"edition": edition, "late": foretell_lateness(context, offer), "choices": choices}
        logs.append({"offer": offer, "lacks_category": lacks_category(offer)} | facts)
    return {
        "logs": logs,
        "is_accepted": are_accepted(offers),
        "has_accepted": any(are_accepted([offer]) for offer in offers),
        "is_log": any(offer.is_log for offer in offers),
    }


def lacks_category(offer: Offer) -> bool:
    return any(problem.code == "checks.no_category" for problem in offer.problems)


def _again(show: Show, status: int, name: str, offers: Sequence[Offer] = (), **values: object) -> Response:
    """Shows the form again as it was filled in, under the sentence `web.<name>`."""
    current = visit()
    message = current.words(f"web.{name}", address=current.config.smtp.address, **values)
    if wants_json():
        return json_fault(status, message)
    return show(status, fault=message, check=describe_check(offers) if offers else None)


def _show_form(files: Sequence[File], status: int, **values: Any) -> Response:
    context = visit().context
    calendar = calendar_of(context)
    editions = calendar.open_at(context.now)
    kept = files if size_of(files) <= MOST_MEGABYTES else []
    offers = [each["offer"] for each in (values.get("check") or {}).get("logs", ())]
    right_days = {old: new for offer in offers for old, new in offer.right_days.items()}
    redated = with_days(kept, right_days) if right_days and size_of(kept) <= 1 else kept
    shown = {
        "redated": packed(redated) if redated != kept else [],
        "right_days": sorted(set(right_days.values())),
        "is_scanned": any(container_of(data) in ("image", "pdf") for _, data in kept),
        "chosen": chosen_categories(),
        "open_editions": [(edition, calendar.deadline(edition)) for edition in editions],
        "has_grid": any(grid_format(edition.rules) for edition in editions),
        "kept": bool(kept),
        "names": [name for name, _ in kept if name],
        "text": editable_text(kept),
        "form": request.form,
        "megabytes": MOST_MEGABYTES,
    }
    answer = page("upload", status, **shown | {"fault": "", "check": None, "sent": None} | values)
    # The files go round the template, which would copy their megabytes half a dozen times.
    before, _, after = answer.get_data().partition(b"<!-- kept -->")
    fields = (
        part for value in packed(kept) for part in (b'<input type="hidden" name="kept" value="', value.encode(), b'">')
    )
    answer.set_data(b"".join([before, *fields, after]))
    return answer


def _document(receipt: Receipt) -> dict[str, object]:
    log = receipt.log
    return {
        "call": log.call or None,
        "category": log.category,
        "status": log.status,
        "receipt": log.id,
        "problems": problem_documents(receipt.offer.problems, visit().words),
    }
