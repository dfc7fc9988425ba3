"""A program that was written against a release keeps working."""

from released_interface import interface

from helpers import ROOT


def test_all_that_was_released_is_still_there():
    released = (ROOT / "tests" / "released-interface.txt").read_text(encoding="utf-8").splitlines()
    assert sorted(set(released) - set(interface())) == []
