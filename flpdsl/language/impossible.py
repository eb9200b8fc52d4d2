"""Finds what no layout can satisfy."""

from flpdsl.language.floor import Floor
from flpdsl.language.scope import Scope


def check_possible(floor: Floor, scope: Scope) -> None:
    pass
