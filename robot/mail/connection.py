"""What IMAP and SMTP connections share: TLS, the login secret, and the naming of a failure."""

import ssl

from robot.mail.errors import Kind, MailError
from robot.mail.secrets import Secrets
from robot.mail.settings import ServerSettings, is_loopback
from robot.system.errors import Fault
from scoring.common.messages import Given

_OUT_OF_DATE = (9, 10)
"""OpenSSL's codes for a certificate that is not yet valid, and for one that has expired."""


class Connection:
    """The settings and secrets of one connection to a server."""

    def __init__(self, settings: ServerSettings) -> None:
        self._settings = settings
        self._secrets = Secrets()
        self._has_kept_token = False

    def tls_context(self) -> ssl.SSLContext:
        """Returns a context that verifies the certificate and the host name. No setting turns that off."""
        context = ssl.create_default_context()
        if ca_file := self._settings.ca_file:
            try:
                context.load_verify_locations(ca_file)
            except (OSError, ValueError) as fault:
                raise self.error("tls", "fault.bad_ca_file", fault, path=ca_file) from None
        return context

    def login_secret(self) -> str:
        """Returns the password or, with OAuth, an access token."""
        settings = self._settings
        if settings.oauth:
            from robot.mail.oauth import access_token  # Few need it, and http.client is slow to import.

            token = access_token(settings.oauth, settings, self._secrets, self.tls_context())
            self._has_kept_token = token.is_kept
            return token.text
        if password := self._secrets.read(settings, settings.TABLE, "password"):
            return password
        raise self.error("login", "fault.no_password")

    def error(self, kind: Kind, code: str, answer: object = "", **values: Given) -> MailError:
        """Returns an error that names this server, and quotes its `answer` unless that holds a secret."""
        settings = self._settings
        server = Fault(
            "fault.server", protocol=settings.TABLE.upper(), host=settings.host, port=settings.effective_port
        )
        quoted = answer if isinstance(answer, Fault) else self._secrets.quote(answer)
        return MailError(kind, code, server=server, table=settings.TABLE, answer=quoted, **values)

    def login_refused(self, answer: object) -> MailError:
        """Returns the error for a refused login. A kept token that is refused needs only a new one, not a person."""
        settings = self._settings
        if not settings.oauth:
            return self.error("login", "fault.password_refused", answer, user=settings.user)
        from robot.mail.oauth import forget_access_token

        forget_access_token(settings.oauth, settings, self._secrets)
        return self.error(
            "unreachable" if self._has_kept_token else "login", "fault.token_refused", answer, user=settings.user
        )

    def no_starttls(self) -> MailError:
        return self.error("tls", "fault.no_starttls", port=self._settings.DEFAULT_PORTS["tls"])

    def explain(self, fault: BaseException) -> MailError:
        """Turns any exception of the network or of a protocol library into a `MailError`."""
        if isinstance(fault, MailError):
            return fault
        causes = _causes(fault)
        usual = "fault.usual_ports_here" if is_loopback(self._settings.host) else "fault.usual_ports"
        ports = Fault(usual, **self._settings.DEFAULT_PORTS)
        for cause in causes:
            if isinstance(cause, ssl.SSLCertVerificationError):
                code = "fault.certificate_dates" if cause.verify_code in _OUT_OF_DATE else "fault.certificate"
                return self.error("tls", code, cause.verify_message)
            # A connection that is cut is reported by the TLS layer too, but is no fault of TLS.
            if isinstance(cause, ssl.SSLError) and not isinstance(cause, ssl.SSLEOFError | ssl.SSLZeroReturnError):
                return self.error("tls", "fault.tls", cause, ports=ports)
        if any(isinstance(cause, TimeoutError) for cause in causes):
            fault = Fault("fault.no_answer", seconds=self._settings.timeout)
        return self.error("unreachable", "fault.unreachable", fault, ports=ports)


def _causes(fault: BaseException) -> list[BaseException]:
    chain = [fault]
    while cause := chain[-1].__cause__:
        chain.append(cause)
    return chain
