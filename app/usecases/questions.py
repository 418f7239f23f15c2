"""Questions about a model. They run beside its updates, on its latest committed state."""

import asyncio
import contextlib
import hashlib
from collections.abc import Callable
from typing import TypeVarTuple

from app.tasks import questions
from app.tasks.copies import Copy
from app.usecases.service import Service, find
from invlp.files.programs import ProgramFormat
from invlp.schemas import Choice, Setting, SuggestOptions
from storage import Unreachable, answers
from storage.records import ModelRow

Arguments = TypeVarTuple("Arguments")

_ANSWERS = 2  # Raise it when an answer changes its shape, so that stored ones are not recalled.


async def suggest(service: Service, name: str, options: SuggestOptions) -> bytes:
    return await suggest_for(service, await service.glance(find, name), options)


async def suggest_for(service: Service, model: ModelRow, options: SuggestOptions) -> bytes:
    service.limits.require("max_candidates", options.candidates or 0, "candidates")
    return await recall(service, model, questions.suggest, options)


async def rank(service: Service, name: str, body: bytes, options: Choice) -> bytes:
    return await service.ask(await service.glance(find, name), questions.rank, body, options)


async def predict(service: Service, name: str, body: bytes) -> bytes:
    return await service.ask(await service.glance(find, name), questions.predict, body)


async def cone(service: Service, name: str, inequalities: bool = True) -> bytes:
    return await recall(service, await service.glance(find, name), questions.cone, inequalities)


async def solutions(service: Service, name: str, limit: int = 20) -> bytes:
    return await recall(service, await service.glance(find, name), questions.solutions, limit)


async def validation(service: Service, name: str) -> bytes:
    return await recall(service, await service.glance(find, name), questions.validation)


async def program(
    service: Service, name: str, setting: Setting, using: str, form: ProgramFormat
) -> bytes:
    model = await service.glance(find, name)
    return await service.ask(model, questions.program, setting, using, form)


async def recall(
    service: Service,
    model: ModelRow,
    task: Callable[[Copy, *Arguments], bytes],
    *arguments: *Arguments,
) -> bytes:
    """Compute an answer once for each version. A time budget would make a second one differ."""
    question = hashlib.sha256(f"{_ANSWERS} {task.__name__}{arguments!r}".encode()).hexdigest()

    async def answer() -> bytes:
        try:
            if (known := await service.read(answers.get, model, question)) is not None:
                return known
            found = await service.ask(model, task, *arguments)
            with contextlib.suppress(Unreachable):  # A full disk need not stop reading.
                return await service.write(answers.keep, model, question, found, durable=False)
            return found
        finally:
            del service.answering[key]

    key = (model.uid, model.version, question)
    if key not in service.answering:
        service.answering[key] = asyncio.ensure_future(answer())
    return await asyncio.shield(service.answering[key])
