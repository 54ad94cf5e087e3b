import json

import numpy as np
import pandas as pd
import pytest
from source_support import Pipe, integers, randu, read_all

from rngaudit import InputError
from rngaudit.sources._sample_files import read_numbers

VALUES = randu(600).tolist()
RNG = np.random.default_rng(1)


def log(form, values=VALUES):
    noise = RNG.integers(20, 30, len(values))
    return "".join(
        form.format(x=x, n=n, t=n * 0.013, noise=noise[n], id=RNG.bytes(4).hex()) + "\n"
        for n, x in enumerate(values)
    )


BOOT = (
    "ets Jun  8 2016 00:22:57\nrst:0x1 (POWERON_RESET),boot:0x13\nI (29) boot: chip revision: 3\n"
)
LOGS = {
    "ESP-IDF": BOOT + log("\x1b[0;32mI ({n}) rng: 0x{x:08x}\x1b[0m"),
    "Python": log("2024-05-01 12:00:{t:06.3f} INFO app.rng value={x}").replace(".", ",", 1),
    "basicConfig": log("INFO:root:{x}"),
    "kernel": log("[{t:12.6f}] hwrng: got {x:08X}"),
    "syslog": log("May  1 12:00:01 host rngd[812]: sample {n}: {x}"),
    "Arduino": log("12:00:{t:06.3f} -> {x}"),
    "sentence": log("Draw {n} gave {x}."),
    "loguru": log("12:00:{t:06.3f} | INFO | main:run:12 - got it, {n} of 600 - {x}"),
    "only a time": log("2024-05-01 12:00:01,{noise}0 {x:08x}"),
    "twice": log("rng: {x} ({x:#x})"),
    "request ids": log("req={id} drew {x}"),
    "other fields": log("t={n} temp={noise} value={x}"),
    "players": "".join(
        log(f"{name} drew {{x}}", VALUES[at : at + 300]) for name, at in (("Ann", 0), ("Tom", 300))
    ),
    "a counter between": log("loop {n}\nrng: {x}"),
    "rare messages": log("rng: {x}").replace("\n", "\nwifi: channel 6\nrng: reseeding\n", 4),
    "a port before the value": log("INFO 8080 {x}"),
}


@pytest.mark.parametrize("name", LOGS)
def test_logs(name):
    assert read_all(Pipe(LOGS[name].encode()))[:2] == (2**31, VALUES)


def test_skipped_lines_are_counted_and_values_keep_their_lines():
    assert "Skipped 8 other lines" in read_all(LOGS["rare messages"].encode())[2]
    with pytest.raises(InputError, match="line 604: 4294967295 does not fit"):
        read_all((LOGS["ESP-IDF"] + "I (9) rng: 0xffffffff").encode(), bits=31)


@pytest.mark.parametrize(
    ("form", "cause"),
    [
        ("sensor: {noise}\nstate: {x}", "several kinds"),
        ("state={x} temp={noise}", "several values"),
    ],
)
def test_several_values_are_chosen_not_guessed(form, cause):
    with pytest.raises(InputError, match=f"{cause}.*state"):
        read_all(log(form).encode())
    assert read_all(log(form).encode(), column="state")[1] == VALUES


def test_a_table_with_words_is_no_log():
    table = "name state noise\n" + log("Ann {x} {noise}")
    assert read_all(table.encode(), column="state")[1] == VALUES


FRAME = pd.DataFrame({"state": VALUES})
RECORDS = [{"n": n, "at": f"2024-05-01T{n:06}", "ok": True, "x": x} for n, x in enumerate(VALUES)]
DOCUMENTS = {
    "service": json.dumps({"type": "uint32", "length": 600, "data": VALUES, "success": True}),
    "nested": json.dumps(
        {"result": {"range": [0, 9], "random": {"data": VALUES}, "signature": "aB+/" * 170}},
        indent=2,
    ),
    "brackets in strings": json.dumps({"note": 'a "[1, 2]", {b}: \\', "data": VALUES}),
    "index first": json.dumps({"index": list(range(600)), "data": VALUES}),
    "strings": json.dumps({"data": list(map(str, VALUES))}),
    "hex strings": json.dumps({"data": [f"{x:08x}" for x in VALUES]}),
    "one hex string": json.dumps({"data": randu(600).tobytes().hex()}),
    "floats": json.dumps({"u": [x / 2**31 for x in VALUES]}),
    "rows": json.dumps({"data": np.reshape(VALUES, (-1, 3)).tolist()}),
    "records": json.dumps(RECORDS),
    "lines": "\n".join(map(json.dumps, RECORDS)),
    "responses": "\n".join(
        json.dumps({"data": VALUES[at : at + 100]}) for at in range(0, 600, 100)
    ),
    **{
        f"pandas {form}": FRAME.to_json(orient=form)
        for form in ("columns", "split", "index", "table")
    },
}


@pytest.mark.parametrize("name", DOCUMENTS)
def test_json(name):
    assert read_all(Pipe(DOCUMENTS[name].encode()))[:2] == (2**31, VALUES)


def test_long_documents():
    words = integers(2**32, 150_000).tolist()
    document = json.dumps({"index": list(range(150_000)), "data": words, "more": [1]}).encode()
    with pytest.raises(InputError, match="--column KEY"):
        read_all(document)
    assert read_all(document, column="data")[1] == words
    with pytest.raises(InputError, match="no values under the key 'date'"):
        read_all(document, column="date")
    records = json.dumps([{"id": f"a,{n}", "x": x} for n, x in enumerate(words[:30_000])])
    assert read_all(records.encode(), column="x")[1] == words[:30_000]


def test_rows_as_samples(tmp_path):
    points = RNG.normal(size=(50, 2)).tolist()
    for document in (points, {"points": points}, [{"x": x, "y": y} for x, y in points]):
        (tmp_path / "points").write_text(json.dumps(document))
        assert read_numbers(tmp_path / "points", rows=True)[0].tolist() == points


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        ({"error": "rate limit", "code": 429}, "no array of values. Its keys are 'error', 'code'"),
        ({"x": VALUES, "y": VALUES[::-1]}, "several columns of numbers: 'x', 'y'"),
        ({"data": [*VALUES, None]}, "entry 601: 'null' is not a number"),
    ],
    ids=["no array", "two arrays", "null"],
)
def test_refusals(document, cause):
    with pytest.raises(InputError, match=cause):
        read_all(json.dumps(document).encode())
