"""The robot's web on loopback, and a plain HTTP client for it."""

import json
import re
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import lru_cache
from html.parser import HTMLParser
from http.client import HTTPConnection
from io import BytesIO
from typing import NamedTuple
from urllib.parse import urlencode, urljoin, urlsplit

from werkzeug.datastructures import FileStorage, MultiDict
from werkzeug.test import encode_multipart

from robot.club.config import load_config
from robot.web.server import WebServer
from robot.web.visit import Robot
from tests.support.club import SATURDAY, address, at

JSON = {"Accept": "application/json"}


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class _Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, text):
        self.texts.append(text)


@lru_cache(8)
def _page_in(body):
    return _Page(body.decode())


class Answer(NamedTuple):
    status: int
    headers: object
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)

    @property
    def text(self):
        """What a reader sees."""
        return " ".join("".join(_page_in(self.body).texts).split())

    def tags(self, name):
        return [attributes for tag, attributes in _page_in(self.body).tags if tag == name]

    @property
    def links(self):
        return [each["href"] for each in self.tags("a")]

    @property
    def hidden(self):
        """The hidden fields, as a form would send them."""
        return [(each["name"], each["value"]) for each in self.tags("input") if each.get("type") == "hidden"]


class Client:
    """Keeps cookies, and follows only the redirect to the answer to a form."""

    def __init__(self, port, connect=None, **headers):
        self._connect = connect or (lambda: HTTPConnection("127.0.0.1", port, timeout=60))
        self.headers = {name.replace("_", "-"): value for name, value in headers.items()}
        self.cookies = {}

    def request(self, method, path, body=None, headers=None):
        cookies = {"Cookie": "; ".join(map("=".join, self.cookies.items()))} if self.cookies else {}
        target = urlsplit(path)._replace(scheme="", netloc="", fragment="").geturl()
        connection = self._connect()
        try:
            connection.request(method, target, body, self.headers | cookies | (headers or {}))
            response = connection.getresponse()
            answer = Answer(response.status, response.headers, response.read())
        finally:
            connection.close()
        for cookie in answer.headers.get_all("Set-Cookie", []):
            name, _, value = cookie.partition(";")[0].partition("=")
            self.cookies[name] = value
        is_kept = answer.status == 303 and re.search("/(receipt|done)/", answer.headers["Location"])
        return self.get(answer.headers["Location"]) if is_kept else answer

    def get(self, path, headers=None):
        return self.request("GET", path, headers=headers)

    def post(self, path, fields=(), files=None, headers=None, field="log"):
        """`files` are by name."""
        fields = MultiDict(fields)
        if files is None:
            body, kind = urlencode(list(fields.items(multi=True))), "application/x-www-form-urlencoded"
        else:
            for name, data in files.items():
                fields.add(field, FileStorage(BytesIO(data), name))
            boundary, body = encode_multipart(fields)
            kind = f"multipart/form-data; boundary={boundary}"
        return self.request("POST", path, body, {"Content-Type": kind} | (headers or {}))

    def upload(self, data, email=None, name="log.txt", **fields):
        """Returns the one log of the answer's document."""
        answer = self.post("/upload", {"email": email or address("YU1AB")} | fields, {name: data}, JSON)
        assert answer.status == 200, answer.body
        (log,) = answer.json["logs"]
        return log


class Web(Client):
    """A club's web, at a time that the test sets."""

    def __init__(self, club):
        self.club, self.port = club, free_port()
        super().__init__(self.port)
        self.url = f"http://127.0.0.1:{self.port}"
        self.robot = Robot(lambda: load_config(club.config), now=at(SATURDAY))
        self._server = None

    def start(self, web="", end="", **options):
        """Configures the club, with `web` added to its [web] table, and serves it."""
        self.stop()
        self.club.configure(end=f'{end}\n[web]\nlisten = "127.0.0.1:{self.port}"\n{web}', **options)
        self._server = WebServer(load_config(self.club.config).web, self.robot)

    def stop(self):
        if self._server:
            self._server.stop()
        self._server = None

    def set_time(self, moment):
        self.robot.now = at(moment)

    def tick(self, moment=None):
        """Returns the mail that was sent."""
        self.set_time(moment or self.robot.now)
        # Playwright keeps an event loop running in the test's thread, and sending needs one of its own.
        with ThreadPoolExecutor(1) as thread:
            return thread.submit(self.club.tick, self.robot.now).result()

    def visitor(self, **headers):
        return Client(self.port, **headers)


@contextmanager
def serving(club, **options):
    web = Web(club)
    web.start(**options)
    try:
        yield web
    finally:
        web.stop()


def log_in(client, club, now, *options):
    """Follows the link that `logrobot login` prints, and presses its button."""
    link = club.run("login", "--now", at(now).isoformat(), *options).output.strip()
    assert client.post(link, client.get(link).hidden).status == 303
    return client


def confirm(client, path, **typed):
    """Fills in a step's fields, looks at its preview, and confirms it."""
    action = path.partition("?")[0]
    page = client.get(path)
    if typed.keys() - {"reason", "answer"}:
        page = client.post(action, dict(page.hidden) | typed | {"step": "preview"})
    return client.post(action, dict(page.hidden) | typed | {"step": "confirm"})


def crawl(client, start="/committee/"):
    """Opens every page under `start` that is linked to, and returns them by address."""
    pages, waiting = {}, [start]
    while waiting:
        if (path := waiting.pop()) not in pages:
            pages[path] = answer = client.get(path)
            if answer.headers.get_content_type() == "text/html":
                links = (urljoin(path, link).partition("#")[0] for link in answer.links if not link.startswith("?"))
                waiting += [link for link in links if link.startswith(start)]
    return pages
