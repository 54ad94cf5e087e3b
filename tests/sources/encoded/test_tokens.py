"""base64, base32 and UUIDs."""

import base64
import json
import textwrap
import uuid

import numpy as np
import pytest
from source_support import lines, randu, read_all

from rngaudit import InputError

RNG = np.random.default_rng(1)


def tokens(data, size, encode=base64.b64encode):
    return [encode(data[at : at + size]).decode() for at in range(0, len(data), size)]


def unpadded(data):
    return base64.urlsafe_b64encode(data).rstrip(b"=")


def wrapped(data, width):
    text = base64.b64encode(data).decode()
    return "\n".join(text[at : at + width] for at in range(0, len(text), width))


ENCODINGS = {
    "MIME": lambda data: base64.encodebytes(data).decode(),
    "one line": lambda data: base64.b64encode(data).decode(),
    "lines that split a group": lambda data: "Capture 7\n\n" + wrapped(data, 50),
    "URL-safe": lambda data: unpadded(data).decode(),
    "padded tokens": lambda data: "\n".join(tokens(data, 16)),
    "tokens end to end": lambda data: "".join(tokens(data, 16)),
    "bare tokens": lambda data: "token\n" + "\n".join(tokens(data, 32, unpadded)),
    "a column": lambda data: (
        "id,token\n" + "\n".join(map("{0[0]},{0[1]}".format, enumerate(tokens(data, 16))))
    ),
    "a log": lambda data: textwrap.indent("\n".join(tokens(data, 16)), "INFO issued token="),
    "a JSON array": lambda data: json.dumps(tokens(data, 16)),
    "a JSON string": lambda data: json.dumps({"data": wrapped(data, 76)}).replace("/", "\\/"),
    "base32": lambda data: "\n".join(tokens(data, 16, base64.b32encode)),
}


@pytest.mark.parametrize("name", ENCODINGS)
def test_the_bytes_are_restored(name):
    assert read_all(ENCODINGS[name](randu().tobytes()).encode())[:2] == (2**31, randu().tolist())
    data = RNG.bytes(320_000) + b"\xff" * 320  # a line may start with //
    assert bytes(read_all(ENCODINGS[name](data).encode(), format="u8")[1]) == data


def test_base64_that_lacks_most_letters():
    faces = RNG.integers(0, 6, 3000, np.uint8)
    assert read_all(base64.b64encode(faces))[:2] == (6, faces.tolist())
    assert read_all(base64.b64encode(lines(randu())))[1] == randu().tolist()


def test_a_stuck_source_is_read_and_not_refused():
    assert read_all(base64.b64encode(bytes(3000)))[1] == [0] * 750


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (wrapped(RNG.bytes(5700), 76) + "\nError\n" + "A" * 76, "line 101: 'Error' is not base64"),
        (wrapped(RNG.bytes(5700), 76) + "\nAA*A", "line 101: 'AA.A' is not base64"),
        ("\n".join("sk_" + each for each in tokens(RNG.bytes(9000), 30, unpadded)), "start alike"),
    ],
    ids=["message", "stray", "prefix"],
)
def test_bad_base64(text, cause):
    with pytest.raises(InputError, match=cause):
        read_all(text.encode())


UUIDS = [uuid.UUID(bytes=RNG.bytes(16), version=4) for _ in range(500)]
FORMS = {
    "dashed": lambda ids: "\n".join(map(str, ids)),
    "plain": lambda ids: "\n".join(each.hex for each in ids),
    "upper case in braces": lambda ids: "\r\n".join(f"{{{each}}}".upper() for each in ids),
    "URN": lambda ids: "\n".join(each.urn for each in ids),
    "JSON": lambda ids: json.dumps({"uuids": list(map(str, ids))}),
    "a column": lambda ids: "n,id\n" + "\n".join(f'{n},"{each}"' for n, each in enumerate(ids)),
    "a log": lambda ids: "\n".join(f"12:00:01 new session: {each}" for each in ids),
    "base64": lambda ids: "\n".join(unpadded(each.bytes).decode() for each in ids),
    "bytes": lambda ids: b"".join(each.bytes for each in ids),
    "Windows bytes": lambda ids: b"".join(each.bytes_le for each in ids),
}


def written(form, ids):
    content = FORMS[form](ids)
    return content.encode() if isinstance(content, str) else content


@pytest.mark.parametrize("form", FORMS)
def test_version_4_loses_its_fixed_bits_and_no_others(form):
    bits = [f"{each.int:0128b}" for each in UUIDS]
    free = "".join(each[:48] + each[52:64] + each[66:] for each in bits)
    expected = [int(free[at : at + 61], 2) for at in range(0, len(free), 61)]
    assert read_all(written(form, UUIDS))[:2] == (2**61, expected)


@pytest.mark.parametrize("form", ["dashed", "plain", "bytes"])
def test_other_versions_are_refused_by_name(form):
    timed = [
        uuid.UUID(int=(1700 + n) << 80 | 7 << 76 | each.int % 2**76) for n, each in enumerate(UUIDS)
    ]
    for ids, cause in (
        ([uuid.uuid1(5, 7) for _ in UUIDS], "version 1, which are made from the time"),
        ([uuid.uuid5(each, "x") for each in UUIDS], "version 5, which are made from the SHA-1"),
        (timed, "version 7"),
        ([*UUIDS, uuid.UUID(int=0)], "UUID 501: 00000000-.* is not of version 4"),
    ):
        with pytest.raises(InputError, match=cause):
            read_all(written(form, ids))


def test_random_bytes_in_the_form_of_uuids_are_read_whole():
    data = RNG.bytes(8000)
    ids = [uuid.UUID(bytes=data[at : at + 16]) for at in range(0, 8000, 16)]
    assert read_all(written("dashed", ids))[:2] == read_all(data)[:2]
