"""The dashboard: static files that use only the public API, and so hold no data themselves."""

from importlib.util import find_spec
from pathlib import Path

from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse
from fastapi.staticfiles import StaticFiles

router = APIRouter(include_in_schema=False)

_POLICY = (
    "default-src 'none'; script-src 'self'; connect-src 'self'; img-src 'self' data:; "
    # Plotly adds style sheets of its own.
    "style-src 'self' 'unsafe-inline'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-cache",
}


def _plotly_folder() -> Path:
    # Only its JavaScript is needed, so the package is found but not imported.
    spec = find_spec("plotly")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("the dashboard needs the package plotly")
    return Path(spec.origin).parent / "package_data"


_FOLDER = Path(__file__).parent / "static"
_OURS = StaticFiles(directory=_FOLDER)
_PLOTLY = StaticFiles(directory=_plotly_folder())
# Its links are relative, so that it works under any prefix.
_PAGE = (_FOLDER / "index.html").read_text(encoding="utf-8")
_READING = ["GET", "HEAD"]


@router.api_route("/", methods=_READING)
async def page() -> Response:
    return HTMLResponse(_PAGE, headers=_HEADERS)


@router.api_route("/ui/models/{name}", methods=_READING)
async def model_page() -> Response:
    return HTMLResponse(_PAGE.replace('="./', '="../../'), headers=_HEADERS)


@router.api_route("/static/{path:path}", methods=_READING)
async def asset(path: str, request: Request) -> Response:
    files = _PLOTLY if path == "plotly.min.js" else _OURS
    response = await files.get_response(path, request.scope)
    response.headers.update(_HEADERS)
    return response
