"""The `sibir` command."""

import io
import sys


def main() -> None:
    from sibir.cli.app import app

    # A name that the terminal's encoding lacks must not end the run.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    app(prog_name="sibir")
