"""Work for the sandbox. Its launcher imports this module by name, which it could not do with a test's."""

import os
import signal
import threading

LOCK = threading.Lock()


def obey(word):
    """Does what the word says, or returns it in upper case."""
    if word == "raise":
        raise ValueError(word)
    if word == "die":
        os.kill(os.getpid(), signal.SIGKILL)
    if word == "hang":
        signal.pause()
    with LOCK:
        return word.upper()


def parent_of_child(item):
    return os.getppid()
