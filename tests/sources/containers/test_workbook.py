"""The workbooks were written by XlsxWriter, odfpy, xlwt and openpyxl, with RANDU's first values."""

from pathlib import Path

import pytest
from source_support import Pipe, randu, read_all

from rngaudit import InputError
from rngaudit.sources._sample_files import read_numbers

BOOKS = Path(__file__).parents[2] / "data" / "workbooks"
SHEETS = BOOKS / "sheets.xlsx"
RANDU = (2**31, randu(200).tolist())


@pytest.mark.parametrize("name", ["randu.xlsx", "randu.ods", "randu.xls"])
def test_one_column_from_a_file_or_a_pipe(name):
    assert read_all(BOOKS / name)[:2] == read_all(Pipe((BOOKS / name).read_bytes()))[:2] == RANDU
    assert read_numbers(BOOKS / name)[0].tolist() == RANDU[1]


@pytest.mark.parametrize("column", ["Draws!state", "Draws!u", "'Draws'!2"])
def test_a_table_among_titles_dates_and_notes(column):
    assert read_all(SHEETS, column=column)[:2] == RANDU


def test_labels():
    assert read_numbers(SHEETS, column="Coin flips!")[0].tolist() == [x >> 30 for x in RANDU[1]]


@pytest.mark.parametrize(
    ("column", "cause"),
    [
        (None, "several sheets of values: 'Draws', 'Coin flips', 'Totalled'"),
        ("Draws!", "several columns of numbers: 'state', 'u'"),
        ("Other!", "no sheet 'Other'"),
        ("Totalled!", "row 201: 'Total' marks a summary row"),
    ],
)
def test_refusals(column, cause):
    with pytest.raises(InputError, match=cause):
        read_all(SHEETS, column=column)


def test_a_damaged_workbook():
    with pytest.raises(InputError, match="cannot be read as a workbook"):
        read_all((BOOKS / "randu.xls").read_bytes()[:600])
