"""`flpdsl init`: writes a model to start from."""

import os
import shlex
from importlib.resources import files

import click

from flpdsl.files import write_atomically
from flpdsl.model.errors import FlpError
from flpdsl.reports.text import printable


@click.command("init")
@click.argument("path", metavar="[FILE]", default="model.flp")
@click.option("--force", is_flag=True, help="Replace the file if it exists.")
def command(path: str, force: bool) -> None:
    """Write a commented starter model (default: model.flp)."""
    if os.path.isfile(path) and not force:
        raise FlpError(f"{path} exists already; name another file, or replace it with --force")
    write_atomically(path, (files("flpdsl") / "language" / "starter.flp").read_text(encoding="utf-8"))
    click.echo(printable(f"Wrote {path}. Edit it, then run: flpdsl solve {shlex.quote(path)}"))
