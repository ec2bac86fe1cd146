"""Long work, such as a search. It outlives its request, so a tab can follow it, reload, and stop it."""

import logging
import threading
import time
import uuid
from collections.abc import Callable
from contextvars import copy_context

from ..domain.documents import Document
from ..domain.errors import PalletloopError
from ..domain.wording import note
from .notes import failure

_MOST_KEPT = 16
_LONGEST_UNWATCHED = 150  # seconds; a browser lets a hidden tab ask only once a minute


class Job:
    """The work tells its progress, and heeds `stop`."""

    def __init__(self) -> None:
        self.id, self.stop = uuid.uuid4(), threading.Event()
        self._state: Document = {"progress": None}
        self._watched = time.monotonic()

    @property
    def is_over(self) -> bool:
        return "progress" not in self._state

    def tell(self, progress: Document) -> None:
        """Keep the progress for the tab to fetch. Stop the job if its tab has gone."""
        self._state = {"progress": progress}
        if time.monotonic() - self._watched > _LONGEST_UNWATCHED:
            self.stop.set()

    def watch(self) -> Document:
        """Return the job's `progress`, or in the end its `answer` or its `failure`."""
        self._watched = time.monotonic()
        return self._state

    def run(self, work: Callable[["Job"], Document]) -> None:
        try:
            self._state = {"answer": work(self)}
        except PalletloopError as error:
            self._state = {"failure": failure(error)}
        except Exception:
            logging.getLogger(__name__).exception("A job failed.")
            self._state = {"failure": failure(PalletloopError(note("page-fault")))}


class Jobs:
    def __init__(self) -> None:
        self._jobs: dict[str, Job] = {}
        self._lock = threading.Lock()

    def start(self, work: Callable[[Job], Document]) -> Document:
        """Start the work on a thread, and return the answer to the request that asked for it."""
        job = Job()
        name = str(job.id)
        with self._lock:
            ended = [known for known, earlier in self._jobs.items() if earlier.is_over]
            for forgotten in ended[:-_MOST_KEPT]:
                del self._jobs[forgotten]
            self._jobs[name] = job
        threading.Thread(target=copy_context().run, args=[job.run, work], daemon=True).start()
        return {"job": name}

    def __getitem__(self, name: str) -> Job:
        if name not in self._jobs:
            raise PalletloopError(note("page-job-forgotten"))
        return self._jobs[name]
