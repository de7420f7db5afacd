"""The command line. Each command imports what it needs when it runs, so that start-up stays short."""

import gc
import io
import os
import sys
import warnings

import click

from evapdb import __version__, startup
from evapdb.cli import analysis, inputs, inventory, methods, runs, smoke
from evapdb.errors import EvapdbError


class _Commands(click.Group):
    """Turns a user's mistake into a message and an exit code."""

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt as interrupt:
            click.echo(f"\nInterrupted. {interrupt}", err=True)
            ctx.exit(130)
        except BrokenPipeError:  # the reader of our output, such as head, has seen enough
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(1)
        except (EvapdbError, OSError) as error:
            raise click.ClickException(str(error)) from error
        except Exception as error:
            if isinstance(error.__cause__, KeyboardInterrupt):  # as DuckDB passes it on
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


for _module in (analysis, inputs, inventory, methods, runs, smoke):
    for _command in _module.COMMANDS:
        cli.add_command(_command)


def main() -> None:
    with_frames = {command.name for module in (analysis, inventory, methods) for command in module.COMMANDS}
    startup.tune_process(with_pandas=bool(with_frames & set(sys.argv[1:2])))
    warnings.formatwarning = lambda message, *_, **__: f"Note: {message}\n"
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows code page lacks some characters
    # Windows would otherwise expand the * in a query or a change into file names.
    try:
        cli(prog_name="evapdb", windows_expand_args=False)
    finally:
        gc.freeze()  # everything is closed, so there is no need to search for garbage on the way out
