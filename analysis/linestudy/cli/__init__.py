"""The `linefields` command. Each command imports what it needs, so that all start quickly."""

import sys
from importlib import import_module
from typing import Any

import click

from linefields import __version__
from linefields.errors import InputError

#: The module of this package that holds each command, in the order of the help.
_MODULES = {
    "template": "template",
    "assess": "assess",
    "profile": "sections",
    "currents": "sections",
    "site": "routes",
    "points": "routes",
    "sweep": "reruns",
    "reproduce": "reruns",
}


class _Commands(click.Group):
    """Loads only the command asked for, and turns a user's mistake into one message."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _MODULES:
            return None
        command: click.Command = getattr(
            import_module(f"{__name__}.{_MODULES[cmd_name]}"), cmd_name
        )
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            raise  # click ends quietly when the reader has gone
        except (InputError, OSError) as error:
            raise click.ClickException(str(error)) from None


@click.group(cls=_Commands)
@click.version_option(__version__)
def main() -> None:
    """Fields of power cables and overhead lines, and how to shield them.

    TABLE is a conductor table (CSV, TSV or xlsx), or one of the examples: junction_zone,
    double_circuit_cable, overhead_500kv. ROUTE is a route table, or joint_bay or angle_tower.
    """
    for stream in (sys.stdout, sys.stderr):  # names and symbols survive a pipe on Windows
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
