"""Options that several commands share."""

from typing import Annotated

from typer import Option

DEFAULT_REPORT = "rngaudit-report.html"
SOURCE_HELP = (
    "A name (randu), a recurrence (lcg:a=65539,c=0,m=2**31), py:module:name, a file, "
    "or - for standard input."
)
FORMATS = "u8, u16, u32, u64, f32, f64 (add 'be' for big-endian), npy, text, hex, bits, dieharder"

Battery = Annotated[
    str,
    Option(metavar="NAME|FILE", help="classic, quick, standard, smallcrush, deep or a TOML file."),
]
Seed = Annotated[int | None, Option(metavar="N", help="The seed.  [default: 1]")]
Alpha = Annotated[
    float, Option(metavar="A", help="The most chance of failing a perfect source, in all.")
]
Strict = Annotated[bool, Option("--strict", help="Count 'predictable' as a failure.")]
StrictJunit = Annotated[bool, Option("--strict", help="Fail 'predictable' in JUnit.")]
Jobs = Annotated[int | None, Option(metavar="N", help="Cores to use.  [default: all]")]
Verbose = Annotated[bool, Option("--verbose", "-v", help="Show the findings that pass too.")]

Format = Annotated[str | None, Option(metavar="F", help=f"{FORMATS}.  [default: detect]")]
Bits = Annotated[int | None, Option(metavar="B", help="The real bits in each word.")]
Range = Annotated[
    str | None, Option(metavar="LO:HI", help="The range of the values, such as 1:6 for a die.")
]
Column = Annotated[str | None, Option(metavar="C", help="The column to read, by name or number.")]
MaxBytes = Annotated[str | None, Option(metavar="SIZE", help="Read no more than this, as in 1GiB.")]

Seeds = Annotated[
    int | None, Option(metavar="N", help="Repeat the battery on N seeds, counting from --seed.")
]
Streams = Annotated[
    int | None, Option(metavar="K", help="Check K parallel streams against each other.")
]
Split = Annotated[
    str | None,
    Option(metavar="HOW", help="Make the streams by seeds, spawn or jumped.  [default: seeds]"),
]
Cluster = Annotated[
    str | None, Option(metavar="ADDRESS", help="Run --seeds or --streams on this Dask scheduler.")
]
Checkpoint = Annotated[
    str | None,
    Option(
        metavar="FILE",
        help="Where --seeds or --streams saves its work.  [default: a file in this folder]",
    ),
]
Resume = Annotated[bool, Option("--resume", help="Continue from the checkpoint.")]

Html = Annotated[str | None, Option(metavar="FILE", help="Write an HTML report.")]
Json = Annotated[str | None, Option(metavar="FILE", help="Write the results as JSON.")]
Csv = Annotated[str | None, Option(metavar="FILE", help="Write the findings as CSV.")]
Junit = Annotated[str | None, Option(metavar="FILE", help="Write the findings as JUnit XML.")]
