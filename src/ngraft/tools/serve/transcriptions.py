"""The route POST /v1/audio/transcriptions: its queue, and the life of a request."""

import asyncio
import logging
import threading
import time
import traceback
from collections.abc import Awaitable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from starlette.requests import ClientDisconnect, Request
from starlette.types import Receive, Scope, Send

from ngraft.speech.output.formats import Transcribed
from ngraft.tools.serve.errors import ApiError
from ngraft.tools.serve.job import TranscriptionJob
from ngraft.tools.serve.registry import ModelRegistry
from ngraft.tools.serve.replies import event, reply_to
from ngraft.tools.serve.request import read_request
from ngraft.util.temporary import unnamed_file
from ngraft.util.turns import Stopped, Turns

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


async def _stream(
    texts: asyncio.Queue[str | None], running: Awaitable[tuple[Transcribed, list[str]]], send: Send
) -> Transcribed | None:
    async def write(content: object, is_last: bool = False) -> None:
        await send({"type": "http.response.body", "body": event(content), "more_body": not is_last})

    await send({"type": "http.response.start", "status": 200, "headers": EVENT_HEADERS})
    whole = ""
    while (text := await texts.get()) is not None:
        whole += text
        await write({"type": "transcript.text.delta", "delta": text})
    try:
        heard, warnings = await running
    except Stopped:
        raise
    except Exception as error:
        await write(_as_api_error(error).body, is_last=True)
        return None
    extra = {"warnings": warnings} if warnings else {}
    await write({"type": "transcript.text.done", "text": whole, **extra}, is_last=True)
    return heard


class Transcriptions:
    """Each request has a thread. They take turns, so a long one holds up no short one."""

    def __init__(self, registry: ModelRegistry, limits: Limits) -> None:
        self._registry = registry
        self._limits = limits
        self._threads = ThreadPoolExecutor(limits.requests)
        self._turns = Turns()
        self.under_way = 0

    async def _run(
        self, job: TranscriptionJob, receive: Receive, texts: asyncio.Queue[str | None]
    ) -> tuple[Transcribed, list[str]]:
        """Run a job until its client goes. Its text goes into the queue, and at its end None."""
        loop = asyncio.get_running_loop()
        stop = threading.Event()

        def emit(text: str) -> None:
            loop.call_soon_threadsafe(texts.put_nowait, text)

        def work() -> tuple[Transcribed, list[str]]:
            with self._turns.taken(stop):
                return job.run(emit)

        gone = asyncio.create_task(_until_gone(receive))
        gone.add_done_callback(lambda _: stop.set())
        try:
            return await loop.run_in_executor(self._threads, work)
        finally:
            gone.cancel()
            texts.put_nowait(None)

    async def _answer(self, scope: Scope, receive: Receive, send: Send) -> None:
        started = time.monotonic()
        with unnamed_file() as (upload, path):
            request = await read_request(Request(scope, receive), upload, self._limits.upload_bytes)
            model = self._registry.named(request.model)
            job = TranscriptionJob(request, path, model, self._limits.audio_seconds)
            texts = asyncio.Queue[str | None]()
            running = asyncio.create_task(self._run(job, receive, texts))
            # Until the checks are passed, a status can still be given.
            if request.stream and await texts.get() is not None:
                heard = await _stream(texts, running, send)
            else:
                heard, warnings = await running
                await reply_to(request, heard, warnings)(scope, receive, send)
        if heard:
            seconds = time.monotonic() - started
            log.info(f"{model.name}: {heard.seconds:.1f} s of audio in {seconds:.1f} s")

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if self.under_way >= self._limits.requests:
            busy = ApiError(429, "The server's queue is full. Try again soon.", code="queue_full")
            await busy.response()(scope, receive, send)
            return
        self.under_way += 1
        try:
            await self._answer(scope, receive, send)
        except (ClientDisconnect, Stopped):
            log.info("A client went away, and its work was stopped.")
        except Exception as error:
            await _as_api_error(error).response()(scope, receive, send)
        finally:
            self.under_way -= 1
