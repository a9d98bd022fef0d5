"""Wherever a number is typed, a decimal comma is read as meant, or the message names it."""

import pytest

from tests.cli.inputs.scene import film, masked, put
from workbench import read_image


@pytest.mark.parametrize(
    ("typed", "spacing"),
    [
        ("0,143", (0.143, 0.143)),
        ("1,05", (1.05, 1.05)),
        ("0,1,0,2", (0.1, 0.2)),
        ("0,1x0,2", (0.1, 0.2)),
        ("0.1,0.2", (0.1, 0.2)),
        ("1,0.5", (1, 0.5)),
    ],
)
def test_a_spacing_that_has_one_meaning_is_read(workbench, typed, spacing):
    assert masked(workbench, put("film.png", film()), "--spacing", typed)[1] == ""
    assert read_image("mask.png").spacing_mm == spacing


@pytest.mark.parametrize("command", ["mask -o m.png", "compare", "batch -o out"])
def test_a_spacing_that_has_two_gets_one_warning(workbench, command):
    ended = workbench(*command.split(), put("film.png", film()), "--spacing", "1,5")
    assert ended.err.count("If that is a decimal comma, write 1.5.") == 1


@pytest.mark.parametrize(
    "flags",
    [
        "--set limits.length=1,5",
        "--method sauvola --set k=0,3",
        "--roi 1,5,2,5,40,30",
        "--recipe bare.toml",
        "--recipe quoted.toml",
        "--recipe pair.toml",
    ],
)
def test_a_refusal_says_to_write_a_decimal_point(workbench, flags):
    put("bare.toml", "[limits]\nlength = 1,5\n")
    put("quoted.toml", 'spacing_mm = "0,1"\n')
    put("pair.toml", "spacing_mm = [0,1]\n")
    ended = workbench("mask", put("film.png", film()), "-o", "m.png", *flags.split())
    assert ended.status and "decimal point, not a comma" in ended.err


def test_a_plain_number_takes_a_comma(workbench):
    ended = workbench("info", put("film.png", film()), "--max-megapixels", "0,01")
    assert "the limit is 0.01" in ended.err
