import io
import json

import numpy as np
import pandas as pd
import pytest
from source_support import integers, lines, randu, read_all

from rngaudit import InputError
from rngaudit.sources._open import open_source

MILLIONTHS = integers(10**6, 600).tolist()
CELLS = [f"{value / 10**6:f}" for value in MILLIONTHS]
COMMAS = [cell.replace(".", ",") for cell in CELLS]
FLOATS = np.array(MILLIONTHS) / 10**6
PLAIN = "\n".join(CELLS)
WORDS = integers(2**32, 600).tolist()


def rows(cells, width, delimiter):
    return "\n".join(delimiter.join(cells[at : at + width]) for at in range(0, len(cells), width))


def numbered(form, cells=CELLS):
    return "\n".join(form.format(number, cell) for number, cell in enumerate(cells, 1))


FORMS = {
    "one line": " ".join(CELLS),
    "one line with commas": ",".join(CELLS),
    "ragged rows": rows(CELLS, 7, "  "),
    "matrix": rows(CELLS, 4, ","),
    "tabs": rows(CELLS, 3, "\t"),
    "CRLF": PLAIN.replace("\n", "\r\n") + "\r\n\x1a",
    "CR": PLAIN.replace("\n", "\r"),
    "blank rows": "\n\n" + PLAIN.replace("\n", "\n \n"),
    "blank spreadsheet rows": "i,u\n,\n" + numbered("{},{}\n,"),
    "titles": "RANDU, seed 12345\n600 values\n\nvalue\n" + PLAIN,
    "comments": "# run 1\n" + PLAIN.replace("\n", " # kept\n// aside\n", 5),
    "scientific": "\n".join(f"{value:.5E}" for value in FLOATS),
    "Fortran": "\n".join(f"{value:14.5E}".replace("E", "D") for value in FLOATS),
    "no leading zero": PLAIN.replace("0.", "."),
    "trailing commas": PLAIN.replace("\n", ",\n"),
    "JSON": json.dumps(FLOATS.tolist()),
    "indented JSON": json.dumps(FLOATS.tolist(), indent=2),
    "list of numpy floats": str(list(FLOATS)),
    "R console": "\n".join(f"[{at + 1}] {' '.join(CELLS[at : at + 6])}" for at in range(0, 600, 6)),
    "R write.csv": '"","x"\n' + numbered('"{}",{}'),
    "R write.csv2": '"";"x"\n' + numbered('"{}";{}', COMMAS),
    "R write.table": '"x"\n' + numbered('"{}" {}'),
    "pandas": pd.Series(FLOATS).to_csv(),
    "pandas without index": pd.Series(FLOATS).to_csv(index=False),
    "pandas matrix": pd.DataFrame(FLOATS.reshape(-1, 3)).to_csv(),
    "pandas shuffled index": pd.DataFrame({"u": FLOATS}, np.argsort(FLOATS)).to_csv(),
    "index without header": numbered("{} {}"),
    "offsets and a short last row": "\n".join(
        f"{at:07} {' '.join(CELLS[at : at + 7])}" for at in [*range(0, 600, 7), 600]
    ),
    "a wide pandas matrix": pd.DataFrame(FLOATS.reshape(2, -1)).to_csv(),
    "index last": "u,draw #\n" + numbered("{1},{0}"),
    "labels": "when,who,u\n" + numbered('2024-01-01,"Doe, J {}",{}'),
    "dates with dots": "day;u\n" + numbered("17.03.2{:03};{}"),
    "month names": "day,u1\n" + numbered("17 May 2{:03},{}"),
    "colours": numbered("\x1b[1;32m{1}\x1b[0m"),
    "assignments": numbered("x[{}] = {}"),
    "all quoted": '"i","u"\n' + numbered('"{}","{}"'),
    "decimal commas": "\n".join(COMMAS),
    "decimal commas under a header": "Wert\n" + "\n".join(COMMAS),
    "decimal commas and spaces": rows(COMMAS, 5, " "),
    "decimal commas and semicolons": "sep=;\n" + rows(COMMAS, 5, ";"),
    "quoted decimal commas": "i,u\n" + numbered('{},"{}"', COMMAS),
    "quoted matrix of decimal commas": rows([f'"{cell}"' for cell in COMMAS], 3, ","),
}


@pytest.mark.parametrize("name", FORMS)
def test_every_form_reads_as_the_clean_file(name):
    assert read_all(FORMS[name].encode())[:2] == (10**6, MILLIONTHS)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encodings(encoding):
    text = "Größe;Maß\r\n" + numbered("{1};0.{0}7")
    assert read_all(text.encode(encoding), column="größe")[1] == MILLIONTHS


@pytest.mark.parametrize("mark", [",", ".", " ", "'", "\N{NO-BREAK SPACE}"])
def test_thousands_separators(mark):
    text = "\n".join(f"{word:,}".replace(",", mark) for word in WORDS)
    assert read_all(text.encode())[1] == WORDS


def test_pairs_of_integers_are_not_decimal_commas():
    assert read_all(rows(list(map(str, WORDS)), 2, ",").encode())[1] == WORDS
    dice = integers(6, 600)
    assert read_all(rows(list(map(str, dice + 1)), 2, ",").encode())[1] == dice.tolist()
    assert read_all(numbered("{},{}", dice + 1).encode())[1] == dice.tolist()


def test_named_columns_are_chosen_not_guessed():
    table = pd.DataFrame({"state": WORDS, "u (0-1)": FLOATS}).to_csv().encode()
    with pytest.raises(InputError, match=r"'state', 'u .*--column"):
        open_source(table)
    assert read_all(table, column="state")[1] == read_all(table, column=2)[1] == WORDS
    assert read_all(table, column="u (0-1)")[1] == MILLIONTHS
    with pytest.raises(InputError, match="no column 'v'"):
        open_source(table, column="v")
    assert read_all(f"x,y,z\n{rows(CELLS, 3, ',')}".encode(), column="all")[1] == MILLIONTHS


HEX = "".join(f"{word:08x}" for word in WORDS)
BITS = "".join(f"{word:032b}" for word in WORDS)


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("hex", HEX),
        ("hex", "0x" + HEX.upper() + "\n"),
        ("hex", rows(HEX, 8, "")),
        ("hex", rows(HEX, 60, "")),
        ("hex", "digest\n" + rows(HEX, 64, "")),
        ("hex", ", ".join(map(hex, WORDS))),
        ("hex", "\n".join(f"{word:X}" for word in WORDS)),
        ("bits", BITS),
        ("bits", rows(BITS, 25, "")),
        ("bits", rows(BITS, 1, "")),
        ("bits", rows(BITS, 8, ",")),
        ("bits", "\n".join(map(bin, WORDS))),
        ("bits", "\n".join(f"{word:b}" for word in WORDS)),
    ],
    ids=lambda value: value[:12],
)
def test_hex_and_bits(format, text):
    for given in (format, None):
        assert read_all(text.encode(), format=given)[:2] == (2**32, WORDS)


def test_dieharder_files_of_narrow_words():
    header = b"# generator randu\ntype: d\ncount: 3000\nnumbit: 31\n"
    assert read_all(header + lines(randu(), "%10d"))[:2] == (2**31, randu().tolist())


def test_dieharder_mislabels_randu():
    header = b"#=====\n# generator randu  seed = 1\n#=====\ntype: d\ncount: 4000\nnumbit: 32\n"
    for format in ("dieharder", None):
        modulus, words, notes = read_all(header + lines(randu(), "%10d"), format=format)
        assert (modulus, words) == (2**31, randu().tolist())
        assert "--bits 31" in notes
        assert "promises 4,000 values; 3,000 follow" in notes


@pytest.mark.parametrize(
    ("form", "joint"), [("{}", " "), ("{}", ","), ("{}", "\r\n"), ("{:08x}", ""), ("{:032b}", "")]
)
def test_long_text_is_streamed_and_reads_do_not_change_it(form, joint):
    words = integers(2**32, 200_000).tolist()
    file = io.BytesIO(joint.join(map(form.format, words)).encode())
    with open_source(file) as stream:
        assert file.tell() < len(file.getvalue()) * 0.6
        pieces = [stream.read(count) for count in (1, 0, 70_001, 3, 10**6, 5)]
    assert np.concatenate(pieces).tolist() == words


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("u\n\n" + PLAIN + "\n0.5x\n", {}, "line 603: '0.5x' is not a number"),
        (PLAIN + "\n0.5\n" * 100_000 + "oops", {}, "line 200,600: 'oops'"),
        ("u\nn/a\n" + PLAIN, {}, "line 2: 'n/a'"),
        ("day,x\n" + numbered("2{:03}-01-05,{}", ["none", *WORDS]), {}, "line 2: 'none'"),
        ("n,note\n" + numbered("{0},<{1}>"), {}, "only numbers in bytes count its rows"),
        (",".join([*CELLS, "x", *CELLS]), {}, "line 1: 'x' is not a number"),
        (lines(zip(WORDS, CELLS, strict=True), "%d %s").decode(), {}, "--column"),
        (PLAIN + "\n0,5", {}, "line 601: '0,5'"),
        (PLAIN + "\n(0.5)", {}, r"line 601: '\(0.5\)'"),
        (PLAIN + '\n""\n0.5', {}, "line 601: a value is missing"),
        (numbered("{},{}") + "\n601,", {}, "line 601: a value is missing"),
        (numbered("{},{}") + "\n601,0,5", {}, "line 601 has 3 cells"),
        (numbered("{},{}") + "\nMean,0.498", {}, "line 601: 'Mean' marks a summary row"),
        (rows(BITS, 32, "") + "\n0120", {}, "line 601: '2' is not 0 or 1"),
        (rows(HEX, 64, "") + "\nabcg", {}, "line 76: 'g' is not a hexadecimal digit"),
        ("12,045\n731,200\n5,001\n", {}, "decimal comma or a thousands separator"),
        ("Segmentation fault\n", {}, "no numbers .* 'Segmentation fault'"),
        ("# nothing\n\n", {}, "only blank lines and comments"),
        ("7" * 3_000_000, {}, "longer than the 1,048,576 characters"),
        (PLAIN, {"format": "dieharder"}, "lacks dieharder's header"),
        ("type: d\ncount: 1\nnumbit: 99\n5\n", {}, "from 1 to 64 bits"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_bad_text_is_refused_with_its_line(text, options, cause):
    with pytest.raises(InputError, match=cause):
        read_all(text.encode(), **options)
