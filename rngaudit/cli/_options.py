"""Options that several commands share."""

from typing import Annotated

from typer import Option

DEFAULT_REPORT = "rngaudit-report.html"
SOURCE_HELP = (
    "A name (randu), a recurrence (lcg:a=65539,c=0,m=2**31), py:module:name, a file, "
    "or - for standard input."
)
FORMATS = "u8, u16, u32, u64, f32, f64 (add 'be' for big-endian), npy, text, hex, bits, dieharder"

Seed = Annotated[int | None, Option(metavar="N", help="The seed.  [default: 1]")]
Alpha = Annotated[
    float, Option(metavar="A", help="The most chance of failing a perfect source, in all.")
]
Strict = Annotated[bool, Option("--strict", help="Count 'predictable' as a failure.")]
StrictJunit = Annotated[bool, Option("--strict", help="Fail 'predictable' in JUnit.")]
Verbose = Annotated[bool, Option("--verbose", "-v", help="Show the findings that pass too.")]

Format = Annotated[
    str | None, Option(metavar="F", help=f"{FORMATS}, digits, base64.  [default: detect]")
]
_COLUMNS = (
    "A name, a number, several (2:7 or x,y), all, a JSON key, a word of a log, or SHEET!COLUMN."
)
Column = Annotated[str | None, Option(metavar="C", help=_COLUMNS)]

Html = Annotated[str | None, Option(metavar="FILE", help="Write an HTML report.")]
Json = Annotated[str | None, Option(metavar="FILE", help="Write the results as JSON.")]
Csv = Annotated[str | None, Option(metavar="FILE", help="Write the findings as CSV.")]
Junit = Annotated[str | None, Option(metavar="FILE", help="Write the findings as JUnit XML.")]
