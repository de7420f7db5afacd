"""The command line. Each command calls the public API, and adds only printing."""

import errno
import io
import os
import sys
import warnings
from contextlib import suppress
from itertools import pairwise

import click

from evapdb.cli import areas, bands, exposures, facilities, inputs, methods, questions, runs, scenarios, smoke, vehicles
from evapdb.errors import EvapdbError, EvapdbWarning, is_interrupt
from evapdb.files import os_error_in_words
from evapdb.version import __version__

_BY_TASK = {
    "Compute": ("run", "check", "vehicle", "lookup"),
    "Ask a question": ("compare", "sweep", "uncertainty", "explain", "high-emitters", "methods", "sql"),
    "Bring your own inputs": ("load", "import-moves", "scenario", "area", "derive"),
    "Pass results on": ("report", "export", "export-ff10", "export-smoke"),
    "Toxics and facilities": ("exposure", "facility"),
    "Look after the file": ("init", "runs", "compact"),
}


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    if not isinstance(message, EvapdbWarning):
        click.echo(f"Note: {message}", err=True)
    elif not message.is_in_result:
        click.echo(f"Warning: {message.message}", err=True)


def _refuse_repeated_flags(command: click.Command, ctx: click.Context, args: list[str]) -> None:
    """Click would keep only the last value of a flag that takes one."""
    words = [part for arg in args for part in (arg.split("=", 1) if arg.startswith("--") else [arg])]
    for option in command.get_params(ctx):
        takes_one = isinstance(option, click.Option) and not (option.multiple or option.is_flag)
        if takes_one and len({value for flag, value in pairwise(words) if flag in option.opts}) > 1:
            raise EvapdbError(f"{option.opts[0]} takes one value here, and is given several. Keep one.")


def _is_closed_pipe(error: OSError) -> bool:
    """Windows reports one as an invalid argument."""
    return isinstance(error, BrokenPipeError) or (error.errno == errno.EINVAL and error.filename is None)


def _discard_output() -> None:
    with suppress(io.UnsupportedOperation):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


class _Commands(click.Group):
    """Lists the commands by task, and turns a user's mistake into a message and an exit code."""

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, self.commands))
        for task, names in _BY_TASK.items():
            with formatter.section(task):
                formatter.write_dl([(name.ljust(width), self.commands[name].get_short_help_str(200)) for name in names])

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, rest = super().resolve_command(ctx, args)
        if command is not None and not isinstance(command, click.Group):
            _refuse_repeated_flags(command, ctx, rest)
        return name, command, rest

    def invoke(self, ctx: click.Context) -> object:
        try:
            with warnings.catch_warnings():
                warnings.showwarning = _show_warning
                warnings.simplefilter("always", UserWarning)
                result = super().invoke(ctx)
            sys.stdout.flush()
            return result
        except KeyboardInterrupt as interrupt:
            click.echo(f"\nInterrupted. {interrupt}", err=True)
            ctx.exit(130)
        except EvapdbError as error:
            raise click.ClickException(error.message) from error
        except OSError as error:
            if error.filename is None:  # what is still waiting to be printed would fail again as Python exits
                _discard_output()
            if _is_closed_pipe(error):  # the reader of our output, such as head, has seen enough
                ctx.exit(1)
            what = click.format_filename(error.filename or "The output")
            raise click.ClickException(f"{what} cannot be read or written. {os_error_in_words(error)}") from error
        except Exception as error:
            if is_interrupt(error):
                click.echo("\nInterrupted.", err=True)
                ctx.exit(130)
            if type(error).__module__.lstrip("_").startswith("duckdb"):
                raise click.ClickException(str(error)) from error
            raise


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__)
def cli() -> None:
    """Evaporative emissions of road vehicles, as EPA's MOVES computes them, from one DuckDB file.

    Start with `evapdb run`, which runs an example county.
    """


for _module in (areas, bands, exposures, facilities, inputs, methods, questions, runs, scenarios, smoke, vehicles):
    for _command in _module.COMMANDS:
        cli.add_command(_command)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows code page lacks some characters
    # Windows would otherwise expand the * in a query or a change into file names.
    cli(prog_name="evapdb", windows_expand_args=False)
