"""Models that the tests of the language share."""

from flpdsl.language import check_text, loads
from tests.places import CONFORMANCE, GENERATED, MODELS

TOUR = (CONFORMANCE / "tour.flp").read_text(encoding="utf-8")
FILES = sorted([*CONFORMANCE.rglob("*.flp"), *GENERATED.glob("*.flp"), *MODELS.glob("*.flp")])

SMALL = """\
units m, s
area 20 x 10
facility a 2 x 1
facility b 3 x 2
flow a -> b 1
"""


def small(more="", **params):
    return loads(SMALL + more, params)


def errors(text, params=None):
    return [d for d in check_text(text, "model.flp", params).diagnostics if d.severity == "error"]


def only_error(text, params=None):
    (error,) = errors(text, params)
    return error


def edited(old, new):
    assert old in TOUR
    return TOUR.replace(old, new, 1)
