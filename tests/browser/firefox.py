"""Drives a stock Firefox over Marionette, its own protocol for WebDriver's commands.

Playwright cannot: it opens every context with `emulation.setMediaFeaturesOverride`, which Firefox ESR 153 lacks.
"""

import json
import os
import shutil
import signal
import socket
import subprocess
import time
from contextlib import contextmanager, suppress

from scripts.harness import free_port

FIREFOX = os.environ.get("EPIHEED_FIREFOX") or shutil.which("firefox-esr") or shutil.which("firefox")
PATIENCE_SECONDS = 60
# Marionette itself turns off updates, telemetry and the first-run pages.
PREFERENCES = {
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "app.normandy.enabled": False,
    "dom.push.connection.enabled": False,
    # Some services have no switch, so no name is looked up at all. The server's address needs none.
    "network.dns.disabled": True,
    "network.trr.mode": 5,
    "network.proxy.type": 0,
}
# Marionette has no command for the console, so this reads its two stores, which hold all since the page opened.
ERRORS = """
const page = window.windowGlobalChild.innerWindowId;
const logged = Cc["@mozilla.org/consoleAPI-storage;1"].getService(Ci.nsIConsoleAPIStorage).getEvents(page);
const raised = Services.console.getMessageArray().filter((each) => each instanceof Ci.nsIScriptError);
return [
  ...logged.filter((each) => each.level === "error").map((each) => each.arguments.join(" ")),
  ...raised.filter((each) => each.innerWindowID === page && each.logLevel === each.error).map((each) => each.message),
];"""


def eventually(check, what):
    """The first true value of `check()`."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := check()):
        assert time.monotonic() < deadline, f"Still waiting for {what}"
        time.sleep(0.05)
    return value


class Tab:
    def __init__(self, stream, log):
        self.stream, self.log = stream, log
        self._receive()  # A greeting.
        self.send("NewSession")

    def _receive(self):
        """A message is its length, a colon and JSON."""
        length = b""
        while (byte := self.stream.read(1)) != b":":
            assert byte, f"Firefox has gone:\n{self.log.read_text()}"
            length += byte
        return json.loads(self.stream.read(int(length)))

    def send(self, command, **parameters):
        message = json.dumps([0, 0, f"WebDriver:{command}", parameters]).encode()
        self.stream.write(b"%d:%b" % (len(message), message))
        self.stream.flush()
        _, _, error, result = self._receive()
        assert not error, f"{command}: {error['message']}"
        return result and result.get("value")

    def evaluate(self, expression):
        """In it, `$` finds an element."""
        script = f"const $ = (selector) => document.querySelector(selector); return {expression};"
        return self.send("ExecuteScript", script=script, args=[])

    def until(self, expression):
        return eventually(lambda: self.evaluate(expression), expression)

    def find(self, selector):
        """The element's id, once there is one."""
        (identifier,) = self.until(f"$({json.dumps(selector)})").values()
        return identifier

    def click(self, selector):
        self.send("ElementClick", id=self.find(selector))

    def mouse(self, kind, **details):
        """The button stays as it is between calls."""
        action = {"type": f"pointer{kind}", **details}
        self.send("PerformActions", actions=[{"type": "pointer", "id": "mouse", "actions": [action]}])

    def errors(self):
        """Logged errors, uncaught ones, and breaches of the content security policy."""
        return self.send("ExecuteScript", script=ERRORS, args=[], sandbox="system")


def _connection(process, port, log):
    assert process.poll() is None, f"Firefox did not start:\n{log.read_text()}"
    with suppress(ConnectionRefusedError):
        return socket.create_connection(("127.0.0.1", port), PATIENCE_SECONDS)


@contextmanager
def firefox(profile):
    """A headless Firefox that keeps its files in the given folder."""
    port, log = free_port(), profile / "log"
    preferences = {**PREFERENCES, "marionette.port": port}
    (profile / "user.js").write_text("".join(f'user_pref("{k}", {json.dumps(v)});\n' for k, v in preferences.items()))
    command = [FIREFOX, "--headless", "--marionette", "--no-remote", "--profile", profile]
    environment = {**os.environ, "MOZ_REMOTE_ALLOW_SYSTEM_ACCESS": "1"}  # For `errors`.
    with (
        log.open("w") as output,
        subprocess.Popen(command, stdout=output, stderr=output, env=environment, start_new_session=True) as process,
    ):
        try:
            connection = eventually(lambda: _connection(process, port, log), "Firefox")
            with connection, connection.makefile("rwb") as stream:
                yield Tab(stream, log)
        finally:
            # The whole group, as the command may be a script that would leave Firefox running.
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGTERM)
