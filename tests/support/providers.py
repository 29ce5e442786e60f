"""Mail as providers reshape it. Written from their public descriptions, and not captured from them."""

import itertools
import re

from tests.support import mails

GROUP = "contest@groups.example.org"

_numbers = itertools.count(1)


def google_group(author, rewrites_from=False):
    """The header fields of a mail through a group, which puts itself into From for an author under DMARC."""
    return {
        "From": f"\"'Pera' via Contest\" <{GROUP}>" if rewrites_from else author,
        "To": GROUP,
        "X-Original-Sender": author,
        "Reply-To": author if rewrites_from else GROUP,
        "Precedence": "list",
        "Mailing-list": f"list {GROUP}; contact contest+owners@groups.example.org",
        "List-ID": "<contest.groups.example.org>",
        "List-Post": f"<https://groups.example.org/post>, <mailto:{GROUP}>",
    }


def gmail_limit_bounce(returned, text="You have reached a limit for sending mail. Your message was not sent."):
    """Gmail's notice that it took a mail and did not send it. It only refers to that mail."""
    parent = mails.read(returned)
    headers = {"In-Reply-To": parent["Message-ID"], "X-Failed-Recipients": parent["To"]}
    sender = "Mail Delivery Subsystem <mailer-daemon@example.org>"
    return mails.mail(f"Re: {parent['Subject']}", text, sender=sender, headers=headers)


def with_replaced_id(raw):
    """The mail as Amazon SES or Outlook.com passes it on."""
    return re.sub(rb"(?m)^Message-ID: .*\r", b"Message-ID: <%d@relay.example.org>\r" % next(_numbers), raw, count=1)
