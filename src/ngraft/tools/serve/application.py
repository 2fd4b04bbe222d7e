"""The server's routes."""

from collections.abc import Sequence

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware.cors import CORSMiddleware
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp

from ngraft.tools.serve.errors import ApiError
from ngraft.tools.serve.guard import HEALTH_PATH, Guard
from ngraft.tools.serve.registry import ModelRegistry, ServedModel
from ngraft.tools.serve.replies import WARNINGS_HEADER
from ngraft.tools.serve.transcriptions import Limits, Transcriptions

TRANSCRIPTIONS_PATH = "/v1/audio/transcriptions"


def _described(model: ServedModel) -> dict[str, object]:
    return {"id": model.name, "object": "model", "created": model.created, "owned_by": "ngraft"}


def _refuse(_: Request, error: Exception) -> Response:
    if isinstance(error, ApiError):
        return error.response()
    assert isinstance(error, HTTPException)
    message = f"{error.detail}. This server has POST {TRANSCRIPTIONS_PATH} and GET /v1/models."
    return ApiError(error.status_code, message).response()


def application(
    registry: ModelRegistry, limits: Limits, key: str | None, origins: Sequence[str]
) -> ASGIApp:
    transcriptions = Transcriptions(registry, limits)

    async def models(_: Request) -> Response:
        return JSONResponse({"object": "list", "data": list(map(_described, registry.models))})

    async def model(request: Request) -> Response:
        return JSONResponse(_described(registry.named(request.path_params["name"])))

    async def health(_: Request) -> Response:
        return JSONResponse({"status": "ok", "requests": transcriptions.under_way})

    routes = [
        Route(TRANSCRIPTIONS_PATH, transcriptions, methods=["POST"]),
        Route("/v1/models", models),
        Route("/v1/models/{name:path}", model),
        Route(HEALTH_PATH, health),
    ]
    handlers = {HTTPException: _refuse, ApiError: _refuse}
    app = Guard(Starlette(routes=routes, exception_handlers=handlers), key, origins)
    if not origins:
        return app
    return CORSMiddleware(app, origins, ["GET", "POST"], ["*"], expose_headers=[WARNINGS_HEADER])
