"""What a mail's header says: who sent it, in answer to what, and whether a person did."""

import re
from collections.abc import Collection

from msgspec import Struct

from robot.mail.addresses import message_ids, split_address
from robot.mail.charsets import decode_words, one_line
from robot.mail.entity import Entity
from robot.mail.lists import Posting, read_posting

_AUTO_REPLY_FIELDS = ("x-autoreply", "x-autorespond", "x-autoresponder", "x-autoreply-from", "x-mail-autoreply")
_DAEMON = re.compile(r"mail(?:er)?[-_.]?daemon", re.IGNORECASE)
_UNATTENDED = re.compile(r"(?:no|do[-_.]?not)[-_.]?reply(?:[-+_.].*)?@")
_LIST_SOFTWARE = re.compile(r"(?:owner-.*|.*-(?:request|bounces)(?:\+.*)?|listserv|majordomo)@")
_LONGEST_NAME = 100
_THROUGH_A_LIST = re.compile(r" via .*")
_NO_POLICY = re.compile(r"[\s(,](?:p|policy|policy\.dmarc|policy\.published-domain-policy)=none\b")
_QUOTED_OR_COMMENT = re.compile(r'"(?:[^"\\]|\\.)*+"|\((?:[^()]|\([^()]*+\))*+\)')


class Envelope(Struct, frozen=True):
    """What the header of one mail says."""

    sender: str = ""
    """The only address that is ever answered, in lower case: From, or the person behind a list. "" if there is none."""
    subject: str = ""
    message_id: str = ""
    """With its angle brackets; "" if unusable."""
    references: tuple[str, ...] = ()
    """References, oldest first, and then In-Reply-To."""
    automatic: str = ""
    """Empty for a person's mail, or one of auto_reply, bounce, list and robot."""
    dmarc_failed: bool = False
    dmarc_excused: bool = False
    """The failure is one that forwarding causes: the domain's policy is p=NONE, or ARC vouches for the mail."""
    name: str = ""
    """The display name in From."""
    list_address: str = ""
    """The group or list that the mail came through, where its header names one."""


def read_envelope(
    mail: Entity, trusted_authserv: Collection[str] = (), list_addresses: Collection[str] = ()
) -> Envelope:
    """Reads a mail's header. Mail through one of `list_addresses` counts as its author's own."""
    posting = read_posting(mail, list_addresses)
    name, address = split_address(mail.field("from"))
    sender = posting.author if posting else address.lower()
    if sender != address.lower():
        name = _THROUGH_A_LIST.sub("", decode_words(name)).strip("'")
    own_id = mail.field("message-id")
    parents = message_ids(mail.field("in-reply-to"))
    ancestors = [known for known in message_ids(mail.field("references")) if known not in parents]
    failed, excused = _read_dmarc(mail.field("authentication-results"), trusted_authserv)
    if posting and not failed:
        # The list's own domain passes, whoever wrote. Google Groups keeps the verdict on the author here.
        failed, excused = _read_dmarc(mail.field("x-original-authentication-results"), trusted_authserv)
    return Envelope(
        sender=sender,
        subject=posting.subject if posting else mail.subject,
        # Some web forms leave the brackets out.
        message_id=next(iter(message_ids(own_id if "<" in own_id else f"<{own_id}>")), ""),
        references=tuple(dict.fromkeys(ancestors + parents)),
        automatic=_kind_of_automatic(mail, sender, posting),
        dmarc_failed=failed,
        dmarc_excused=excused,
        name=one_line(decode_words(name))[:_LONGEST_NAME],
        list_address=posting.list_address if posting else "",
    )


def _kind_of_automatic(mail: Entity, sender: str, posting: Posting | None) -> str:
    report = mail.parameter("content-type", "report-type").lower() if mail.media_type == "multipart/report" else None
    if mail.has("x-logrobot"):
        return "robot"
    # Before auto-replies: Postfix and Gmail mark their bounces as auto-replied.
    if (
        (report and report.endswith("delivery-status"))
        or mail.has("x-failed-recipients")
        or _DAEMON.search(sender or mail.field("from"))
    ):
        return "bounce"
    if (
        report is not None
        or mail.keyword("auto-submitted") not in ("", "no")
        or any(map(mail.has, _AUTO_REPLY_FIELDS))
        or "auto_reply" in (mail.keyword("precedence"), mail.keyword("x-precedence"))
        # Only "All": Exchange puts the other values on people's mail that passes through a group.
        or mail.keyword("x-auto-response-suppress") == "all"
        or _UNATTENDED.match(sender)
    ):
        return "auto_reply"
    if mail.field("return-path").replace(" ", "").lower() in ("<>", "<mailer-daemon>"):
        return "bounce"
    if _LIST_SOFTWARE.match(sender) or (posting and not (posting.is_expected and sender)):
        return "list"
    return ""


def _read_dmarc(results: str, trusted_authserv: Collection[str]) -> tuple[bool, bool]:
    """Returns whether DMARC failed, and whether that is excused.

    `results` is the topmost field of its name. Any below it may be the sender's own work.
    """
    server, _, verdicts = results.lower().partition(";")
    if not any(server.replace('"', " ").split()[:1] == [name.lower()] for name in trusted_authserv):
        return False, False
    # Quotes and comments repeat what the sender wrote. Blanks in their place keep the positions.
    bare = _QUOTED_OR_COMMENT.sub(lambda found: " " * len(found[0]), verdicts)
    failure = re.search(r"(?:^|;)\s*dmarc\s*=\s*fail\b[^;]*", bare)
    if not failure:
        return False, False
    has_no_policy = _NO_POLICY.search(verdicts, failure.start(), failure.end())
    return True, bool(has_no_policy or re.search(r"(?:^|;)\s*arc\s*=\s*pass\b", bare))
