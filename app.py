"""Builds the Dash app. `server` is its WSGI application, and `python app.py` serves it as `epiheed serve` does."""

import runpy
import sys
from pathlib import Path

from dash import Dash

import hosting.blas  # noqa: F401  # isort: split
from callbacks.release import add_callbacks
from callbacks.routes import UPLOAD_PATHS, add_routes
from callbacks.warm_up import warm_up
from hosting import settings
from hosting.compression import compressed
from hosting.guards import guard
from hosting.logs import start_logging
from hosting.static import PLOTLY, STYLES, serve_static
from layouts.shell import index_page, shell

if __name__ == "__main__":
    # The command imports this file as `app`, and never returns. It also takes this file's place as the main module,
    # which every helper process imports again: they would each build the app otherwise.
    sys.argv.insert(1, "serve")
    runpy.run_module("cli", run_name="__main__", alter_sys=True)

ASSETS = Path(__file__).parent / "assets"
MODULES = sorted(path.relative_to(ASSETS / "js").as_posix() for path in ASSETS.glob("js/**/*.js"))

start_logging()
app = Dash(
    __name__,
    title="EpiHeed",
    update_title=None,
    assets_folder=str(ASSETS),
    assets_path_ignore=["css", "js"],
    routes_pathname_prefix="/",
    requests_pathname_prefix=settings.base_path(),
    index_string=index_page(settings.base_path(), PLOTLY, STYLES, MODULES),
    hooks={"callback_resolved": "(callback, result) => window.dash_clientside.epiheed.resolved(callback, result)"},
    shared_storage=None,
    enable_mcp=False,
    add_log_handler=False,
)
app.layout = shell()
server = app.server
add_callbacks(app)
add_routes(server)
# Flask runs these last to first, so static files are already packed when `compressed` sees them.
server.after_request(compressed)
serve_static(server, ASSETS / "css")
guard(app, UPLOAD_PATHS)
warm_up(server)
