"""A TCP proxy on loopback that can be down, slow or silent, drop the line, or answer as another provider would."""

import asyncio
import re
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from robot.demo.servers import HOST, serving


@dataclass
class _Trap:
    mark: bytes
    hang: bool
    skip: int


@dataclass
class _Answer:
    command: bytes
    words: bytes
    times: float


class Proxy:
    def __init__(self, server_port):
        self.port = 0
        self.down = False
        """Cuts each new connection at once, and each open one at its next byte."""
        self.delay = 0.0
        """Seconds before each piece is passed on."""
        self.sent = bytearray()
        """All that clients have sent."""
        self._server_port = server_port
        self._traps = []
        self._answers = []
        self._rewrites = []
        self._lines = set()
        self._loop = None

    def answer(self, command, words, times=float("inf")):
        """Answers IMAP commands that match the pattern with `words`, such as b"NO Busy", in the server's place."""
        self._answers.append(_Answer(command, words, times))

    def stop_answering(self):
        self._answers.clear()

    def rewrite(self, pattern, replacement):
        """Changes what either side sends."""
        self._rewrites.append((pattern, replacement))

    @property
    def open_lines(self):
        return len(self._lines)

    def cut_all(self):
        """Cuts every open line now."""
        for line in list(self._lines):
            self._loop.call_soon_threadsafe(line.transport.abort)

    def _own_answer(self, data):
        for answer in self._answers:
            if answer.times > 0 and (found := re.match(rb"(\S+) " + answer.command, data)):
                answer.times -= 1
                return found[1] + b" " + answer.words + b"\r\n"
        return None

    def drop_at(self, mark, skip=0):
        """Cuts the line, once, where either side sends `mark`, after letting `skip` pieces with it through."""
        self._traps.append(_Trap(mark, False, skip))

    def hang_at(self, mark, skip=0):
        """The same, but the line stays open and silent."""
        self._traps.append(_Trap(mark, True, skip))

    def _sprung(self, data):
        for trap in self._traps:
            if trap.mark in data:
                trap.skip -= 1
                if trap.skip < 0:
                    self._traps.remove(trap)
                    return trap
        return None

    async def relay(self, from_client, to_client):
        lines = [to_client]
        self._loop = asyncio.get_running_loop()
        self._lines.add(to_client)
        try:
            with suppress(OSError, asyncio.CancelledError):
                if not self.down:
                    from_server, to_server = await asyncio.open_connection(HOST, self._server_port)
                    lines.append(to_server)
                    await asyncio.gather(
                        self._pump(from_client, to_server, self.sent, to_client),
                        self._pump(from_server, to_client, bytearray()),
                    )
        finally:
            self._lines.discard(to_client)
            for line in lines:
                line.close()

    async def _pump(self, source, target, record, back=None):
        command = b""
        while (data := await source.read(1 << 16)) and not self.down:
            record += data
            await asyncio.sleep(self.delay)
            if back and self._answers:
                # imapclient writes a command in several pieces.
                command += data
                if not command.endswith(b"\r\n"):
                    continue
                data, command = command, b""
                if answer := self._own_answer(data):
                    back.write(answer)
                    continue
            for pattern, replacement in self._rewrites:
                data = re.sub(pattern, replacement, data)
            trap = self._sprung(data)
            target.write(data[: data.index(trap.mark)] if trap else data)
            await target.drain()
            if trap:
                while trap.hang and await source.read(1 << 16):
                    pass
                break
        raise ConnectionAbortedError


@contextmanager
def proxy_to(server_port):
    proxy = Proxy(server_port)
    with serving(lambda: asyncio.StreamReaderProtocol(asyncio.StreamReader(), proxy.relay)) as proxy.port:
        yield proxy
