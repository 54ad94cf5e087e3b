"""Reading 10 MB and 100 MB of each format: the time must grow in step, and the memory must not.

    python benchmarks/reading.py [--megabytes 100] [FORMAT ...]

Each file is read to its end by a process of its own. Times are CPU seconds, without the imports.
"""

import argparse
import base64
import bz2
import json
import lzma
import resource
import struct
import subprocess
import sys
import tempfile
import time
import uuid
import zipfile
from pathlib import Path

import numpy as np

BLOCK = 57 * 16 * 64  # bytes: whole lines of base64 and of a dump
SHOWN = bytes(byte if 32 <= byte < 127 else ord(".") for byte in range(256))


def words(data):
    return np.frombuffer(data, "<u4").tolist()


def rows(data, size=16):
    return [data[at : at + size] for at in range(0, len(data), size)]


def symbols(data, alphabet):
    return [alphabet[word % len(alphabet)] for word in words(data)]


def lines(items):
    return "".join(f"{item}\n" for item in items)


# Each gives what opens the file, and the text of a block of bytes.
TEXTS = {
    "decimal": ("", lambda data: lines(words(data))),
    "digits": ("3.", lambda data: "".join(symbols(data, "0123456789"))),
    "dice": ("", lambda data: lines(rows("".join(symbols(data, "123456")), 12))),
    "labels": ("side\n", lambda data: lines(symbols(data, ["Heads", "Tails"]))),
    "letters": ("", lambda data: lines(rows("".join(symbols(data, "ACGT")), 64))),
    "base64": ("", lambda data: base64.encodebytes(data).decode()),
    "base64-one-line": ("", lambda data: base64.b64encode(data).decode()),
    "base64-tokens": ("", lambda data: lines(base64.b64encode(row).decode() for row in rows(data))),
    "uuid": ("", lambda data: lines(uuid.UUID(bytes=row, version=4) for row in rows(data))),
    "uuid-hex": ("", lambda data: lines(uuid.UUID(bytes=r, version=4).hex for r in rows(data))),
    "json": ('{"ok": true, "data": [', lambda data: ", ".join(map(str, words(data))) + ", "),
    "json-string": ('{"data": "', lambda data: data.hex()),
    "json-lines": ("", lambda data: lines(json.dumps({"ok": 1, "x": x}) for x in words(data))),
    "log": ("boot\n", lambda data: lines(f"I ({x % 9973}) rng: {x:#010x}" for x in words(data))),
    "od-An": ("", lambda data: lines(" " + row.hex(" ") for row in rows(data))),
}
# Each gives the form of an offset, and the rest of a line.
DUMPS = {
    "xxd": ("%08x:", lambda row: f" {row.hex(' ', 2)}  {row.translate(SHOWN).decode()}"),
    "hexdump-C": ("%08x", lambda row: f"  {row.hex(' ')}  |{row.translate(SHOWN).decode()}|"),
    "od": ("%07o", lambda row: "".join(f" {x:06o}" for x in struct.unpack("<8H", row))),
}
BINARY = ("xz", "bzip2", "zip", "fortran")


def write(name, path, size):
    """One block is written over and over, which costs a reader as much as fresh bytes do."""
    data = np.random.default_rng(1).bytes(BLOCK)
    if name == "zip":
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr("words", data * (size // BLOCK))
        return
    with path.open("wb") as file:
        if name in DUMPS:
            offset, rest = DUMPS[name]
            block = lines(offset + rest(row).replace("%", "%%") for row in rows(data)).encode()
            for start in range(0, size // len(block) * BLOCK, BLOCK):
                file.write(block % tuple(range(start, start + BLOCK, 16)))
            return
        if name in TEXTS:
            opening, block = TEXTS[name][0].encode(), TEXTS[name][1](data).encode()
        elif name == "fortran":
            opening, block = b"", b"".join(b"\x10\0\0\0%b\x10\0\0\0" % row for row in rows(data))
        else:
            opening, block = b"", {"xz": lzma, "bzip2": bz2}[name].compress(data)
        file.writelines([opening, *[block] * (size // len(block))])


def read(path):
    from rngaudit.sources._open import open_source
    from rngaudit.sources.text import _kinds  # noqa: F401 - loaded before the clock starts

    start, count = time.process_time(), 0
    with open_source(path) as stream:
        while size := len(stream.read(2**16)):
            count += size
    print(json.dumps([time.process_time() - start, peak_mebibytes(), count]))


def peak_mebibytes():
    """Linux counts the parent's peak in ru_maxrss, and not in VmHWM."""
    status = Path("/proc/self/status")
    if status.exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def measure(name, path, size):
    write(name, path, size)
    return json.loads(subprocess.check_output([sys.executable, __file__, "--read", path]))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("formats", nargs="*", default=[*TEXTS, *DUMPS, *BINARY])
    parser.add_argument("--megabytes", type=int, default=100)
    parser.add_argument("--read", type=Path, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.read:
        return read(options.read)
    large = options.megabytes * 10**6
    print("| format | a tenth, s | whole, s | ratio | a tenth, MiB | whole, MiB | words |")
    print("| --- |" + " ---: |" * 6)
    with tempfile.TemporaryDirectory() as folder:
        for name in options.formats:
            tenth, whole = (
                measure(name, Path(folder, name), size) for size in (large // 10, large)
            )
            Path(folder, name).unlink()
            print(
                f"| {name} | {tenth[0]:.2f} | {whole[0]:.2f} | {whole[0] / tenth[0]:.1f} "
                f"| {tenth[1]:.0f} | {whole[1]:.0f} | {whole[2]:,} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
