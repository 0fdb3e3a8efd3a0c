"""Starts helper processes: as copies of a template where there is one, and otherwise from nothing.

A copy is ready in milliseconds and shares the server's memory. But a process with threads cannot be copied safely,
so the template is split off before the worker starts any. A pool from a library would do neither.
"""

import multiprocessing
import os
import signal
import socket
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any, NoReturn

from hosting.helper import work

_template: socket.socket | None = None


def start_template() -> None:
    """Call it only while this process has one thread."""
    global _template
    _template, theirs = socket.socketpair()
    if os.fork() == 0:
        _be_template(theirs)
    theirs.close()


def start_helper() -> Any:
    """Returns the pipe to it."""
    ours, theirs = multiprocessing.Pipe()
    with theirs:
        if _template:
            with suppress(OSError):
                socket.send_fds(_template, [b"+"], [theirs.fileno()])
                return ours
        multiprocessing.get_context("spawn").Process(target=work, args=(theirs,), daemon=True).start()
    return ours


def _be_template(line: socket.socket) -> NoReturn:
    """Makes a helper for each pipe that arrives. When the worker ends, it ends them all."""
    os.setpgrp()
    try:
        _leave_the_server(line.fileno())
        while pipes := socket.recv_fds(line, 1, 1)[1]:
            with Connection(pipes[0]) as pipe, suppress(OSError):
                if os.fork() == 0:
                    _be_helper(line, pipe)
    finally:
        os.killpg(os.getpid(), signal.SIGKILL)
        os._exit(0)


def _leave_the_server(kept: int) -> None:
    """Let go of gunicorn's port and its signals."""
    signal.set_wakeup_fd(-1)
    for number in signal.valid_signals():
        if callable(signal.getsignal(number)):
            signal.signal(number, signal.SIG_DFL)
    # The kernel then clears away the helpers that have ended.
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    os.closerange(3, kept)
    os.closerange(kept + 1, kept + 1024)


def _be_helper(line: socket.socket, pipe: Any) -> NoReturn:
    try:
        line.close()
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        work(pipe)
    finally:
        os._exit(0)
