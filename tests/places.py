"""Where the tests find their files."""

from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
MODELS = ROOT / "models"
CONFORMANCE = ROOT / "tests" / "conformance"
GENERATED = ROOT / "benchmarks" / "models"


def public(relative):
    """A file of public data, which is kept beside the project and not in it."""
    path = ROOT.parent / "shared" / relative
    if not path.exists():
        pytest.skip(f"the public data file {relative} is not in ../shared")
    return path
