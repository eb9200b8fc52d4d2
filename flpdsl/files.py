"""Writing files so that a failure never leaves one damaged, and telling their encoding."""

import codecs
import os
import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from flpdsl.model.errors import FlpError

# UTF-32 first: its little-endian mark begins with that of UTF-16.
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def ensure_writable(path: str | os.PathLike[str]) -> None:
    """Raise FlpError now if `write_atomically` would be refused later. Changes nothing."""
    path = Path(path)
    with _explained(path):
        if _own_stream(path):
            return
        _refuse_unfit(path)
        if not _is_device(path):
            draft = _draft_beside(_followed(path))
            draft.touch(exist_ok=False)
            draft.unlink()


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Replace the file whole or not at all. Text goes out as UTF-8 with its line ends as they are."""
    path = Path(path)
    data = content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content
    with _explained(path):
        if stream := _own_stream(path):
            stream.flush()
            stream.buffer.write(data)
            stream.buffer.flush()
            return
        _refuse_unfit(path)
        if _is_device(path):
            path.write_bytes(data)
        else:
            _replace(_followed(path), data)


def same_file(one: str | os.PathLike[str], other: str | os.PathLike[str]) -> bool:
    """Whether two paths lead to one file, which need not exist yet."""
    try:
        return os.path.samefile(one, other)
    except OSError:
        return os.path.realpath(one) == os.path.realpath(other)


def _replace(target: Path, data: bytes) -> None:
    draft = _draft_beside(target)
    try:
        with draft.open("xb") as file:
            if target.exists():
                shutil.copymode(target, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _refuse_unfit(path: Path) -> None:
    if path.is_dir():
        raise FlpError(f"cannot write {path}: it is a folder; name a file")
    try:
        path.stat()  # also objects to a name that is too long, and to links that run in a circle
    except (FileNotFoundError, NotADirectoryError):
        folder = _followed(path).parent
        if not folder.is_dir():
            raise FlpError(f"cannot write {path}: there is no folder {folder}") from None
        return
    if not os.access(path, os.W_OK):
        raise FlpError(f"cannot write {path}: it is read-only")


def _own_stream(path: Path) -> TextIO | None:
    """/dev/stdout may lead to a file that the shell has open, which must be added to and not replaced."""
    for stream in (sys.stdout, sys.stderr):
        try:
            if os.path.samestat(path.stat(), os.fstat(stream.fileno())):
                return stream
        except (OSError, ValueError, AttributeError):
            continue
    return None


def _is_device(path: Path) -> bool:
    return path.exists() and not path.is_file()


def _followed(path: Path) -> Path:
    return Path(os.path.realpath(path))


def _draft_beside(target: Path) -> Path:
    # In the same folder, because a rename is atomic only within one file system.
    return target.with_name(f".flpdsl-{secrets.token_hex(6)}.tmp")


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise FlpError(f"cannot write {path}: {(error.strerror or str(error)).lower()}") from None
