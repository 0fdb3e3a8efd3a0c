"""Builds the Dash app. `server` is its WSGI application."""

from pathlib import Path

from dash import Dash

import hosting.blas  # noqa: F401  # isort: split
from callbacks.release import add_callbacks
from callbacks.routes import UPLOAD_PATHS, add_routes
from callbacks.warm_up import warm_up
from hosting import settings
from hosting.guards import guard
from hosting.logs import start_logging
from hosting.static import PLOTLY, serve_static
from layouts.shell import index_page, shell

ASSETS = Path(__file__).parent / "assets"

start_logging()
app = Dash(
    __name__,
    title="EpiHeed",
    update_title=None,
    assets_folder=str(ASSETS),
    assets_path_ignore=["js"],
    routes_pathname_prefix="/",
    requests_pathname_prefix=settings.base_path(),
    index_string=index_page(settings.base_path(), PLOTLY, sorted(path.name for path in ASSETS.glob("js/*.js"))),
    shared_storage=None,
    enable_mcp=False,
    add_log_handler=False,
)
app.layout = shell()
server = app.server
add_callbacks(app)
add_routes(server)
serve_static(server)
guard(server, app.csp_hashes(), UPLOAD_PATHS)
warm_up(server)
