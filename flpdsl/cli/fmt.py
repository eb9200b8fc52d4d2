"""`flpdsl fmt`: rewrites files in the canonical form."""

import sys
from collections.abc import Iterator
from pathlib import Path

import click

from flpdsl.cli import common
from flpdsl.files import write_atomically
from flpdsl.model import limits
from flpdsl.model.errors import FlpError

_WOULD_CHANGE = 1


@click.command("fmt")
@click.argument("paths", metavar="FILE...", nargs=-1, required=True)
@click.option("--check", is_flag=True, help="Change nothing; exit 1 if a file would change.")
def command(paths: tuple[str, ...], check: bool) -> None:
    """Rewrite models in the one canonical form.

    Comments and numbers stay as written. A folder stands for every .flp file under it,
    and - formats standard input to standard output.
    """
    exit_code = 0
    for path in _files(paths):
        try:
            if _format(path, check):
                common.note(f"{'would reformat' if check else 'reformatted'} {path}")
                exit_code = max(exit_code, _WOULD_CHANGE if check else 0)
        except FlpError as error:
            common.show_error(error)
            exit_code = error.exit_code
    raise click.exceptions.Exit(exit_code)


def _files(paths: tuple[str, ...]) -> Iterator[str]:
    for path in paths:
        if path != "-" and Path(path).is_dir():
            found = sorted(str(file) for file in Path(path).rglob("*.flp") if not _hidden(file, Path(path)))
            if not found:
                common.note(f"there is no .flp file under {path}")
            yield from found
        else:
            yield path


def _hidden(file: Path, folder: Path) -> bool:
    return any(part.startswith(".") for part in file.relative_to(folder).parts)


def _format(path: str, check: bool) -> bool:
    """Whether the file is, or would be, rewritten."""
    from flpdsl.language import ModelError, format_text, render
    from flpdsl.language.diagnostics import Report
    from flpdsl.language.reading import Unreadable, read_bytes, source_of, unreadable

    name, report = "<stdin>" if path == "-" else path, Report()
    try:
        before = sys.stdin.buffer.read(limits.FILE_BYTES + 1) if path == "-" else read_bytes(Path(path))
        source = source_of(name, before, report)
    except Unreadable as fault:
        raise ModelError([unreadable(name, fault)]) from None
    after = format_text(source.text, name).encode()
    if len(after) > limits.FILE_BYTES:
        raise FlpError(f"once formatted, {name} would be too large to read; split it with `include`")
    for warning in report.diagnostics:
        common.note(render(warning))
    if path == "-" and not check:
        sys.stdout.buffer.write(after)
        return False
    if after != before and not check:
        write_atomically(path, after)
    return after != before
