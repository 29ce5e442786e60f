"""How often one address is answered, so that the robot cannot be made to flood a mailbox."""

from datetime import timedelta

from robot.club.context import Context
from robot.outbox.queue import Priority

FIRST_ANSWER = "first log"
"""The told_what of a reply to a call's first log, or to a button. Such replies have a wider allowance."""
_TIMES_WIDER = 10
"""A club's secretary sends many logs in one evening."""


def may_answer(context: Context, address: str, is_first_answer: bool = False) -> bool:
    """Tells whether an address has had fewer replies in the last day than it is allowed."""
    replies = context.store.outbox.told_to(address, Priority.REPLY, context.now - timedelta(days=1))
    allowed = context.config.replies_per_sender
    if is_first_answer:
        return len(replies) < _TIMES_WIDER * allowed
    return sum(told_what != FIRST_ANSWER for told_what in replies) < allowed
