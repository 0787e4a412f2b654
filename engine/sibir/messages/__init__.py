"""What Sibir tells a planner. A message is data, so that a window can reword it and jump to its cell."""

from sibir.messages.language import later, noun_for, tr
from sibir.messages.message import BadFile, InvalidProject, Message, Place, Severity, SibirError
from sibir.messages.wording import Chain, Names, Term, printable, show_number

__all__ = [
    "BadFile",
    "Chain",
    "InvalidProject",
    "Message",
    "Names",
    "Place",
    "Severity",
    "SibirError",
    "Term",
    "later",
    "noun_for",
    "printable",
    "show_number",
    "tr",
]
