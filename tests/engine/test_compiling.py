import os
import subprocess
import sys

import pytest

# Its routes need one small kernel, so that compiling takes a moment only.
MODEL = """units m, s
area 9 x 4
facility a 2 x 2; facility b 2 x 2
flow a -> b 3
layout given { a at (0, 0); b at (5, 0) }
"""


@pytest.mark.parametrize("home_is_writable", [True, False])
def test_the_first_run_says_that_it_compiles_and_caches_outside_the_package(tmp_path, home_is_writable):
    (tmp_path / "model.flp").write_text(MODEL)
    (tmp_path / "temp").mkdir()
    home = tmp_path / ("home" if home_is_writable else "model.flp")
    places = {"HOME": str(home), "TMPDIR": str(tmp_path / "temp")}
    environment = {name: value for name, value in os.environ.items() if "CACHE" not in name} | places
    command = [sys.executable, "-m", "flpdsl", "evaluate", "model.flp", "--layout", "given"]
    first, second = (
        subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=True)
        for _ in range(2)
    )
    assert "ompiling" in first.stderr
    assert "ompiling" not in second.stderr
    assert first.stdout == second.stdout
    assert list((home if home_is_writable else tmp_path / "temp").rglob("*.nbi"))
