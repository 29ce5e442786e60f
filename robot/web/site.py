"""The public site, the files that the web's own pages need, and the health check."""

from mimetypes import guess_type

from flask import Blueprint, Response, abort, redirect, request, send_from_directory
from werkzeug.wrappers import Response as AnyResponse

from robot.club.health import is_well
from robot.timeline.site_pages import live_file
from robot.web.visit import visit

routes = Blueprint("site", __name__)


@routes.get("/healthz")
def health() -> Response:
    well = is_well(visit().context)
    return Response("ok\n" if well else "failing\n", 200 if well else 503, mimetype="text/plain")


@routes.get('/<any("web.css", "web.js"):name>')
def asset(name: str) -> AnyResponse:
    return _revalidated(name, visit().style.render(f"web/{name}", {}, escape=False).encode())


@routes.get("/")
@routes.get("/<path:path>")
def file(path: str = "") -> AnyResponse:
    """Serves a page that is made live, or else a file from the site's folder, in the visitor's language."""
    # The site's drafts begin with a dot.
    if not path.isprintable() or len(path) > 200 or any(part.startswith(".") for part in path.split("/")):
        abort(404)
    current, is_folder = visit(), not path or path.endswith("/")
    for name in [f"{path}index.{current.words.language}.html", f"{path}index.html"] if is_folder else [path]:
        if (content := live_file(current.context, name)) is not None:
            return _revalidated(name, content)
        if (current.config.site_dir / name).is_file():
            return send_from_directory(current.config.site_dir, name)
    if is_folder or not (current.config.site_dir / path).is_dir():
        abort(404)
    return redirect(f"{request.base_url}/")


def _revalidated(name: str, content: bytes) -> AnyResponse:
    response = Response(content, mimetype=guess_type(name)[0], headers={"Cache-Control": "no-cache"})
    response.add_etag()
    return response.make_conditional(request)
