"""Digit strings, labels and strings of letters."""

import json
import string
import textwrap

import numpy as np
import pytest
from source_support import integers, lines, randu, read_all, read_labels

from rngaudit import InputError
from rngaudit.sources._sample_files import read_numbers

RNG = np.random.default_rng(1)
DIGITS = "".join(map(str, integers(10, 5000)))
DICE = "".join(map(str, integers(6, 5000) + 1))


def grouped(text, size, groups=1):
    cells = [text[at : at + size] for at in range(0, len(text), size)]
    return [" ".join(cells[at : at + groups]) for at in range(0, len(cells), groups)]


def numbered(form, cells):
    return "\n".join(form.format(number, cell) for number, cell in enumerate(cells, 1))


@pytest.mark.parametrize(
    "text",
    [
        DIGITS,
        f"3.{DIGITS}\n",
        f"pi = 3,{DIGITS}",
        "Digits of e\n\n2.\n" + "\n".join(grouped(DIGITS, 10, 5)),
        "3." + textwrap.fill(DIGITS, 72),
        "3.\n" + numbered("{1} : {0}", grouped(DIGITS, 10, 5)),
        numbered("{:05}   {}", grouped(DIGITS, 5, 10)),
        "\n".join(grouped(DIGITS, 20)),
    ],
    ids=lambda text: text[:12],
)
def test_decimal_digits(text):
    assert read_all(text.encode())[:2] == (10, list(map(int, DIGITS)))


@pytest.mark.parametrize("size", [2, 5, 10, 50, 5000])
@pytest.mark.parametrize("options", [{}, {"range": "1:6"}, {"format": "digits"}])
def test_dice_typed_in_a_row(size, options):
    text = "\n".join(grouped(DICE, size))
    assert read_all(text.encode(), **options)[:2] == (6, [int(face) - 1 for face in DICE])


def test_dice_in_ragged_lines_as_samples(tmp_path):
    cuts = np.cumsum(RNG.integers(4, 15, 400))
    (tmp_path / "dice").write_text("\n".join(map("".join, np.split(np.array(list(DICE)), cuts))))
    assert read_numbers(tmp_path / "dice")[0].tolist() == list(map(int, DICE))


def test_missing_digits_do_not_narrow_the_range():
    assert read_all("".join(map(str, randu() % 10)).encode())[:2] == (10, (randu() % 10).tolist())


def test_numbers_are_not_digit_strings():
    assert read_all(lines(randu(), "%010d"))[1] == randu().tolist()
    assert read_all(lines(integers(10**6), "%06d"), range="0:999999")[0] == 10**6
    assert read_all(lines(integers(6) + 11))[0] == 6
    with pytest.raises(InputError, match="does not fit 64 bits"):
        read_all(lines(int.from_bytes(RNG.bytes(16)) for _ in range(500)))


@pytest.mark.parametrize("form", ["%o", "%011o"])
def test_octal(form):
    assert read_all(lines(randu(), form))[:2] == (2**31, randu().tolist())


FLIPS = RNG.choice(["H", "T"], 1000).tolist()
LAYOUTS = {
    "one a line": "\n".join,
    "under a header": lambda cells: "Session of 3 May\nresult\n" + "\n".join(cells),
    "one line": ", ".join,
    "rows": lambda cells: "\n".join("\t".join(cells[at : at + 20]) for at in range(0, 1000, 20)),
    "numbered": lambda cells: "trial,result\n" + numbered("{},{}", cells),
    "dated": lambda cells: "day;result\n" + numbered("2024-05-{0:04};{1}", cells),
    "R": lambda cells: '"","x"\n' + numbered('"{}","{}"', cells),
    "JSON": json.dumps,
    "Python": str,
    "records": lambda cells: json.dumps([{"n": n, "got": cell} for n, cell in enumerate(cells)]),
}
OUTCOMES = {
    "coin": FLIPS,
    "words": RNG.choice(["Heads", "Tails"], 1000).tolist(),
    "truth": RNG.choice(["True", "False"], 1000).tolist(),
    "three": RNG.choice(["rock", "paper", "scissors"], 1000).tolist(),
    "phrases": RNG.choice(["dark red", "blue", "pale green"], 1000).tolist(),
    "ranks": RNG.choice([*"23456789JQKA", "10"], 1000).tolist(),
    "cards": RNG.choice([a + b for a in "23456789TJQKA" for b in "SHDC"], 1000).tolist(),
    "roulette": RNG.choice(["00", *map(str, range(37))], 1000).tolist(),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("outcomes", OUTCOMES)
def test_labels(layout, outcomes):
    assert read_labels(LAYOUTS[layout](OUTCOMES[outcomes])) == OUTCOMES[outcomes]


@pytest.mark.parametrize("alphabet", ["HT", "ACGT", string.ascii_letters + string.digits])
@pytest.mark.parametrize("size", [5, 32, 76, 6000])
def test_strings_of_letters(alphabet, size):
    letters = RNG.choice(list(alphabet), 6000).tolist()
    assert read_labels("\n".join(grouped("".join(letters), size))) == letters


def test_case_does_not_make_a_label_and_a_stuck_coin_keeps_two_sides():
    assert read_labels("\n".join([*FLIPS, "h", "t"])) == [*FLIPS, "H", "T"]
    assert read_labels("T\n" * 500 + "H") == ["T"] * 500 + ["H"]
    assert read_labels("H\n" * 500) == ["H"] * 500


def test_a_column_of_labels_is_chosen_not_guessed():
    table = "who,side,ms\n" + "\n".join(
        f"{'AB'[n % 2]}nn,{side},{RNG.integers(999)}" for n, side in enumerate(FLIPS)
    )
    assert read_labels(table, column="side") == FLIPS
    with pytest.raises(InputError, match="several columns of labels or tokens: 'who', 'side'"):
        read_labels("\n".join(line.rpartition(",")[0] for line in table.split("\n")))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("\n".join([*FLIPS, "G", *FLIPS]), "line 1,001: 'G' is not one of the usual labels"),
        ("\n".join([*FLIPS, *["NA"] * 9]), "line 1,001: a value is missing"),
        ("n,side\n" + numbered("{},{}", ["H?", *FLIPS]), r"line 2: 'H\?' is not one"),
        ("".join(FLIPS) + "\nHTXH", "line 2: 'X' is not one"),
        (
            textwrap.fill(20 * "The device was not found. Try another port, or ask for help. "),
            "no numbers",
        ),
        ("Segmentation fault\n" * 100, "no numbers"),
        ("\n".join(RNG.choice([*"123456", "NA", "NA"], 500)), "'NA'|nan"),
    ],
    ids=["slip", "missing", "first row", "letter", "prose", "errors", "dice"],
)
def test_what_is_no_label_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read_all(text.encode())
