"""Exit statuses, and the turning of bad input into messages."""

from collections.abc import Callable

from sibir.cli import terminal
from sibir.messages import Message, SibirError

DONE, NO_SCHEDULE, BAD_INPUT = range(3)


def guarded(file: str, run: Callable[[], int], failed: Callable[[list[Message]], None] | None = None) -> int:
    """The exit status of `run`; bad input becomes messages."""
    try:
        return run()
    except SibirError as error:
        messages = error.messages
    except MemoryError:
        messages = [Message("out-of-memory")]
    terminal.tell(file, messages)
    if failed:
        failed(messages)
    return BAD_INPUT
