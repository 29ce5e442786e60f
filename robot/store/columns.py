"""Column types that SQLite lacks."""

import zlib
from datetime import UTC, datetime
from typing import Any

import msgspec
from sqlalchemy import DateTime, Dialect, LargeBinary, Text, TypeDecorator

from scoring.common.messages import Message

_MESSAGES = msgspec.json.Decoder(list[Message])


class UtcTime(TypeDecorator[datetime]):
    """A moment, stored in UTC. SQLAlchemy's own type drops an offset without converting."""

    impl = DateTime
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.astimezone(UTC).replace(tzinfo=None)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.replace(tzinfo=UTC)


class AnyText(TypeDecorator[str]):
    """Text of any origin. SQLite's driver refuses the lone surrogates that broken mail and file names hold."""

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: str | None, dialect: Dialect) -> str | None:
        return value if value is None or value.isascii() else value.encode(errors="replace").decode()


class Compressed(TypeDecorator[bytes]):
    impl = LargeBinary
    cache_ok = True

    def process_bind_param(self, value: bytes | None, dialect: Dialect) -> bytes | None:
        return None if value is None else zlib.compress(value, 1)

    def process_result_value(self, value: bytes | None, dialect: Dialect) -> bytes | None:
        return None if value is None else zlib.decompress(value)


class Messages(TypeDecorator[list[Message]]):
    impl = Text
    cache_ok = True

    def process_bind_param(self, value: list[Message] | None, dialect: Dialect) -> str:
        return msgspec.json.encode(value or []).decode()

    def process_result_value(self, value: Any, dialect: Dialect) -> list[Message]:
        return _MESSAGES.decode(value)
