"""The desktop app: the notebook's widget, served by Voilà on loopback behind a token."""

import os
import pickle
import secrets
import shutil
import signal
import socket
import sys
import tempfile
import threading
import webbrowser
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from solver._errors import InputError

LOOPBACK = "127.0.0.1"
TEMPLATE = "flow-explorer"
REQUEST_VARIABLE = "FLOW_EXPLORER_REQUEST"
"""Names the file that tells a kernel what to open, so that no text of the user's becomes code."""


def serve(source: object, options: Mapping[str, Any], *, port: int = 0, open_browser: bool = True) -> None:
    """Serve `explore(source, **options)` until Ctrl-C or SIGTERM. Port 0 means any free port."""
    for name in ("SIGTERM", "SIGHUP"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) is not signal.SIG_IGN:
            signal.signal(getattr(signal, name), signal.default_int_handler)
    with _listen(port) as listener, tempfile.TemporaryDirectory(prefix="flow-explorer-") as private:
        token = secrets.token_hex(24)
        url = f"http://{LOOPBACK}:{listener.getsockname()[1]}/?token={token}"
        try:
            _prepare(Path(private), source, options)
            # The socket already queues requests, so the browser starts while the server does.
            print(f"Flow Explorer is at {url}", flush=True)
            print("Press Ctrl-C to stop it.", file=sys.stderr)
            if open_browser:
                threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
            from ._server import run

            run(listener, token, Path(private))
        except KeyboardInterrupt:
            pass


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError as error:
        cause = os.strerror(error.errno).lower() if error.errno else error
        raise InputError(
            f"Cannot listen on port {port}: {cause}. Choose another with --port, or leave it out."
        ) from error


def _prepare(private: Path, source: object, options: Mapping[str, Any]) -> None:
    """Fill a folder that only this user can read, and have Jupyter look there and not at their set-up."""
    request = private / "request.pickle"
    request.write_bytes(pickle.dumps((source, dict(options))))
    template = private / "voila" / "templates" / TEMPLATE
    template.mkdir(parents=True)
    shutil.copyfile(Path(__file__).with_name("index.html.j2"), template / "index.html.j2")
    os.environ[REQUEST_VARIABLE] = str(request)
    os.environ["JUPYTER_PATH"] = os.pathsep.join([str(private), str(Path(sys.prefix, "share", "jupyter"))])
    for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
        os.environ[name] = str(private)
