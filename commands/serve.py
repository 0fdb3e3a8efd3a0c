import os
import socket
from argparse import Namespace

from hosting import capacity, settings
from hosting.server import serve
from models.errors import InputError


def run(arguments: Namespace) -> None:
    host = arguments.host or os.environ.get("EPIHEED_HOST") or "127.0.0.1"
    port = settings.whole_number("PORT", 8050, 65535) if arguments.port is None else arguments.port
    workers = capacity.workers() if arguments.workers is None else arguments.workers
    if not 1 <= port <= 65535 or not 1 <= workers <= 256:
        raise InputError("--port must be from 1 to 65535, and --workers from 1 to 256")
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        raise InputError(f"cannot listen on {host}:{port}: {error.strerror}; choose another --port or --host") from None
    # The app shares the memory out among the workers as it loads.
    os.environ["EPIHEED_WORKERS"] = str(workers)
    from app import server

    print(f"EpiHeed is at http://{host}:{port}{settings.base_path()}", flush=True)
    serve(server, host, port, workers)
