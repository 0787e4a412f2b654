"""The open project and its schedule. Reading, scheduling and saving run off the window's thread."""

import traceback
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from threading import Event, Thread

from PySide6.QtCore import QObject, Qt, Signal

import sibir
from sibir.analysis.resource_use import Account, accounts_of, shares_used
from sibir.messages import Message, SibirError
from sibir.model.plan import Floats
from sibir.model.project import Project
from sibir.reports.gantt import Gantt
from sibir.scheduling.progress import Progress
from sibir.scheduling.result import Result
from sibir.scheduling.rules import DEFAULT_RULE


@dataclass(frozen=True)
class Drawing:
    """What the views show. Where there is no schedule it is the earliest one, which ignores the limits."""

    gantt: Gantt
    accounts: list[Account]
    shares_used: Floats


class Document(QObject):
    opened = Signal()
    scheduled = Signal()
    progressed = Signal(object)
    failed = Signal(list)
    """A file could not be opened or saved; the document is as it was."""
    saved = Signal(str)
    settled = Signal()
    """No work is left."""
    _arrived = Signal(object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.source = ""
        self.project: Project | None = None
        self.result: Result | None = None
        self.drawing: Drawing | None = None
        self.errors: list[Message] = []
        self.busy = False
        self._stop = Event()
        self._threads: list[Thread] = []
        self._savers: list[Thread] = []
        self._arrived.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    def open(self, source: str) -> None:
        def work(stop: Event) -> None:
            try:
                project = sibir.load(source)
            except SibirError as error:
                self._post(stop, partial(self._fail, error.messages))
            else:
                self._post(stop, partial(self._take_project, source, project))
                self._schedule(project, "front", DEFAULT_RULE, stop)

        self._begin(work)

    def schedule(self, method: str, rule: str = DEFAULT_RULE) -> None:
        if self.project is not None:
            self._begin(partial(self._schedule, self.project.copy(), method, rule))

    def save_as(self, path: str) -> None:
        """With its schedule, if it has one."""
        project = self.result.scheduled_project() if self.result else self.project

        def work(project: Project) -> None:
            try:
                sibir.save(project, path)
            except SibirError as error:
                self._post(None, partial(self.failed.emit, error.messages))
            else:
                self._post(None, partial(self.saved.emit, path))

        if project is not None:
            self._savers.append(Thread(target=work, args=[project]))
            self._savers[-1].start()

    def stop(self) -> None:
        """The best schedule so far is kept."""
        self._stop.set()

    def wait(self, seconds: float | None = None) -> bool:
        """Stop the work and say whether it ended in time. A save is always seen through."""
        self.stop()
        for thread in self._savers:
            thread.join()
        for thread in self._threads:
            thread.join(seconds)
        return not any(thread.is_alive() for thread in self._threads)

    def _begin(self, work: Callable[[Event], None]) -> None:
        self._stop.set()
        stop = self._stop = Event()

        def run() -> None:
            try:
                work(stop)
            except Exception as error:
                # Whatever went wrong, the window must not wait for ever.
                traceback.print_exc()
                code = "out-of-memory" if isinstance(error, MemoryError) else "fault"
                self._post(stop, partial(self._fail, [Message(code, {"reason": repr(error)})]))
            self._post(stop, self._settle)

        self.busy = True
        self.progressed.emit(Progress("checking"))
        self._threads = [*filter(Thread.is_alive, self._threads), Thread(target=run, daemon=True)]
        self._threads[-1].start()

    def _schedule(self, project: Project, method: str, rule: str, stop: Event) -> None:
        def report(news: Progress) -> None:
            self._post(stop, partial(self.progressed.emit, news))

        try:
            result = sibir.schedule(project, method, rule=rule, progress=report, stop=stop.is_set)
            shown = result if result.start_times is not None else sibir.schedule(project, "early")
        except SibirError as error:
            self._post(stop, partial(self._take_schedule, None, None, error.messages))
            return
        drawing = None
        if shown.start_times is not None:
            drawing = Drawing(Gantt(shown), accounts_of(shown.plan), shares_used(shown.plan, shown.start_times))
        self._post(stop, partial(self._take_schedule, result, drawing, []))

    def _post(self, run: Event | None, action: Callable[[], None]) -> None:
        self._arrived.emit((run, action))

    def _deliver(self, posted: tuple[Event | None, Callable[[], None]]) -> None:
        """News of a run that a later one has replaced is dropped."""
        run, action = posted
        if run is None or run is self._stop:
            action()

    def _take_project(self, source: str, project: Project) -> None:
        self.source, self.project, self.result, self.drawing, self.errors = source, project, None, None, []
        self.opened.emit()

    def _take_schedule(self, result: Result | None, drawing: Drawing | None, errors: list[Message]) -> None:
        self.result, self.drawing, self.errors = result, drawing, errors
        self.scheduled.emit()

    def _fail(self, messages: list[Message]) -> None:
        if self.project is None:
            self.errors = messages
        self.failed.emit(messages)

    def _settle(self) -> None:
        self.busy = False
        self.settled.emit()
