import os
import stat
import subprocess
import sys

import pytest

from flpdsl.files import ensure_writable, write_atomically
from flpdsl.model.errors import FlpError

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX links, modes and devices")


@posix
def test_writes_through_a_link_and_keeps_the_mode(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.write_text("old")
    target.chmod(0o640)
    link.symlink_to(target)
    write_atomically(link, "旋盤\r\n")
    assert link.is_symlink()
    assert target.read_bytes() == "旋盤\r\n".encode()
    assert stat.S_IMODE(target.stat().st_mode) == 0o640


@pytest.mark.parametrize(
    ("fault", "raised"), [(OSError(28, "No space"), FlpError), (KeyboardInterrupt(), KeyboardInterrupt)]
)
def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch, fault, raised):
    def fail(_):
        raise fault

    target = tmp_path / "target"
    target.write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(raised):
        write_atomically(target, b"new")
    assert target.read_text() == "old"
    assert list(tmp_path.iterdir()) == [target]


def test_checking_a_path_leaves_nothing_behind(tmp_path):
    ensure_writable(tmp_path / "new")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "cause"), [(".", "it is a folder"), ("no/file", "there is no folder"), ("x" * 300, "cannot write")]
)
def test_unwritable_paths_name_the_cause(tmp_path, name, cause):
    with pytest.raises(FlpError, match=cause):
        ensure_writable(tmp_path / name)


@posix
def test_standard_output_is_added_to_even_when_it_is_a_file(tmp_path):
    code = "from flpdsl.files import *; print('one'); write_atomically('/dev/stdout', 'two\\n'); print('three')"
    with (tmp_path / "log").open("w") as log:
        subprocess.run([sys.executable, "-c", code], stdout=log, check=True)
    assert (tmp_path / "log").read_text() == "one\ntwo\nthree\n"


@posix
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    write_atomically(pipe, "text")
    assert os.read(reader, 10) == b"text"
    os.close(reader)
