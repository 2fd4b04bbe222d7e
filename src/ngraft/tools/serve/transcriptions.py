"""The route POST /v1/audio/transcriptions: its queue, and the life of a request."""

import asyncio
import logging
import time
import traceback
from collections.abc import AsyncGenerator, Generator
from concurrent.futures import ThreadPoolExecutor
from contextlib import aclosing, suppress
from dataclasses import dataclass
from typing import Any

from starlette.requests import ClientDisconnect, Request
from starlette.types import Receive, Scope, Send

from ngraft.tools.serve.errors import ApiError
from ngraft.tools.serve.order import read_order
from ngraft.tools.serve.replies import event, reply_to
from ngraft.tools.serve.shelf import Shelf
from ngraft.tools.serve.work import Work
from ngraft.util.temporary import scratch_folder

log = logging.getLogger(__name__)
EVENT_HEADERS = [(b"content-type", b"text/event-stream"), (b"cache-control", b"no-store")]


@dataclass(frozen=True)
class Limits:
    requests: int  # under way at once
    upload_bytes: int
    audio_seconds: float


async def _until_gone(receive: Receive) -> None:
    while (await receive())["type"] != "http.disconnect":
        pass


def _as_api_error(error: Exception) -> ApiError:
    if isinstance(error, ApiError):
        return error
    # Its message may quote the transcript.
    place = traceback.extract_tb(error.__traceback__)[-1]
    log.warning(f"A request failed with {type(error).__name__} at {place.filename}:{place.lineno}.")
    return ApiError(500, "The server could not transcribe this. Its log says where it failed.")


class Transcriptions:
    """Decodes one step at a time. Requests take turns, so a long one holds up no short one."""

    def __init__(self, shelf: Shelf, limits: Limits) -> None:
        self._shelf = shelf
        self._limits = limits
        self._worker = ThreadPoolExecutor(1)
        self.under_way = 0

    async def _texts(
        self, steps: Generator[str, None, None], receive: Receive
    ) -> AsyncGenerator[str, None]:
        """Yield each step's text. Raise ClientDisconnect once the client has gone."""
        gone = asyncio.create_task(_until_gone(receive))
        try:
            while True:
                queued = self._worker.submit(next, steps, None)
                step = asyncio.wrap_future(queued)
                either: list[asyncio.Future[Any]] = [step, gone]
                await asyncio.wait(either, return_when=asyncio.FIRST_COMPLETED)
                if gone.done():
                    if not queued.cancel():
                        await asyncio.gather(step, return_exceptions=True)
                    raise ClientDisconnect
                if (text := step.result()) is None:
                    return
                yield text
        finally:
            gone.cancel()
            with suppress(ValueError):  # it is still running if the server is forced to stop
                steps.close()

    async def _stream(self, work: Work, texts: AsyncGenerator[str, None], send: Send) -> None:
        async def write(content: object, is_last: bool = False) -> None:
            await send(
                {"type": "http.response.body", "body": event(content), "more_body": not is_last}
            )

        await anext(texts)  # the checks, while a status can still be given
        await send({"type": "http.response.start", "status": 200, "headers": EVENT_HEADERS})
        whole = ""
        try:
            async for text in texts:
                whole += text
                if text:
                    await write({"type": "transcript.text.delta", "delta": text})
        except ClientDisconnect:
            raise
        except Exception as error:
            await write(_as_api_error(error).body, is_last=True)
            return
        extra = {"warnings": work.warnings} if work.warnings else {}
        await write({"type": "transcript.text.done", "text": whole, **extra}, is_last=True)

    async def _answer(self, scope: Scope, receive: Receive, send: Send) -> None:
        started = time.monotonic()
        with scratch_folder() as folder:
            order = await read_order(
                Request(scope, receive), folder / "audio", self._limits.upload_bytes
            )
            work = Work(order, self._shelf.named(order.model), self._limits.audio_seconds)
            async with aclosing(self._texts(work.steps(), receive)) as texts:
                if order.stream:
                    await self._stream(work, texts, send)
                async for _ in texts:
                    pass
        if not work.result:
            return
        if not order.stream:
            await reply_to(order, work.result, work.warnings)(scope, receive, send)
        seconds = time.monotonic() - started
        log.info(f"{work.model.name}: {work.result.seconds:.1f} s of audio in {seconds:.1f} s")

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if self.under_way >= self._limits.requests:
            busy = ApiError(429, "The server's queue is full. Try again soon.", code="queue_full")
            await busy.response()(scope, receive, send)
            return
        self.under_way += 1
        try:
            await self._answer(scope, receive, send)
        except ClientDisconnect:
            log.info("A client went away, and its work was stopped.")
        except Exception as error:
            await _as_api_error(error).response()(scope, receive, send)
        finally:
            self.under_way -= 1
