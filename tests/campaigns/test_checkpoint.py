"""Checkpoints, through the Python interface."""

import json
import shutil
from pathlib import Path

import pytest
from campaigns.parallel import DATA, SMALL, sound
from hypothesis import given, settings
from hypothesis import strategies as st

import rngaudit
from rngaudit import InputError
from rngaudit.campaigns._checkpoint import Checkpoint, _checksum
from rngaudit.campaigns._units import Unit

# Five of the eight units of `rngaudit audit pcg64 --battery campaign-battery.toml --seeds 8`.
# Every later release must resume it, so it is never made again.
FIXTURE = DATA / "campaign-schema-1.checkpoint"
SAVED = FIXTURE.read_bytes()
LINES = SAVED.splitlines(keepends=True)
SETTINGS = json.loads(LINES[0])["settings"]


def audit(source="pcg64", **options):
    return rngaudit.audit(source, **{"battery": SMALL, "jobs": 1, "seeds": 8, **options})


@pytest.fixture
def path(tmp_path):
    return Path(shutil.copy(FIXTURE, tmp_path))


@pytest.fixture
def ran(monkeypatch):
    parts, run = [], Unit.run
    monkeypatch.setattr(Unit, "run", lambda unit: parts.append(unit.part) or run(unit))
    return parts


def test_a_checkpoint_of_the_first_schema_resumes_in_any_release(path, ran):
    header = json.loads(LINES[0]) | {"rngaudit": "0.0.1"}
    path.write_bytes(json.dumps(header).encode() + b"\n" + b"".join(LINES[1:]))
    assert audit(checkpoint=path, resume=True).verdict == "pass"
    assert ran == [1, 2, 3]


@pytest.mark.parametrize("options", [{}, {"seeds": None, "streams": 3, "max_bytes": "64KiB"}])
def test_a_cut_anywhere_resumes_to_the_same_result(tmp_path, options):
    path = tmp_path / "work"
    unbroken = audit(checkpoint=path, **options)
    assert unbroken == audit(**options)
    whole = path.read_bytes()
    header = whole.index(b"\n")
    for cut in (0, 9, header, header + 1, len(whole) // 2, whole.rindex(b'{"fin') - 1, len(whole)):
        path.write_bytes(whole[:cut])
        assert audit(checkpoint=path, resume=True, **options) == unbroken


def test_only_torn_and_damaged_units_are_run_again(path, ran):
    damaged = LINES[2].replace(b'"words": 1000', b'"words": 1001')
    path.write_bytes(b"".join([*LINES[:2], damaged, *LINES[3:5], LINES[5][:-40]]))
    audit(checkpoint=path, resume=True)
    audit(checkpoint=path, resume=True)
    assert ran == [1, 2, 3, 4, 7]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"seeds": 9}, "seeds was 8 and is now 9"),
        ({"seed": 2}, "seed was 1 and is now 2"),
        ({"alpha": 1e-3}, "alpha was 1e-06 and is now 0.001"),
        ({"source": "sfc64"}, "sources was pcg64 and is now sfc64"),
        ({"seeds": None, "streams": 8}, "streams was not given and is now 8"),
        ({"max_bytes": 2**20}, "max-bytes"),
        ({"battery": "classic"}, "the battery has other checks"),
    ],
)
def test_other_settings_are_refused_by_name(path, options, message):
    with pytest.raises(InputError, match=message):
        audit(checkpoint=path, resume=True, **options)
    assert path.read_bytes() == SAVED


def test_a_battery_counts_by_its_content(path, tmp_path):
    battery = Path(shutil.copy(SMALL, tmp_path))
    assert audit(checkpoint=path, resume=True, battery=battery).verdict == "pass"
    battery.write_text(battery.read_text().replace("bins = 20", "bins = 21"))
    with pytest.raises(InputError, match="the battery has other checks or parameters"):
        audit(checkpoint=path, resume=True, battery=battery)


def test_an_edited_function_is_refused(tmp_path):
    audit(lambda seed: sound(seed), checkpoint=tmp_path / "work")
    with pytest.raises(InputError, match="other values from the same seed"):
        audit(lambda seed: sound(seed + 1), checkpoint=tmp_path / "work", resume=True)


def test_only_a_finished_checkpoint_is_replaced(path):
    with pytest.raises(InputError, match=r"unfinished campaign\. Add --resume"):
        audit(checkpoint=path)
    assert path.read_bytes() == SAVED
    audit(checkpoint=path, resume=True)
    assert audit(checkpoint=path, seeds=2).details["seeds"] == 2


@pytest.mark.parametrize("resume", [False, True])
@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"my notes", "some other file"),
        (b'{"schema": 1, "audits": []}\n', "some other file"),
        (SAVED.replace(b'"schema": 1', b'"schema": 2'), "newer rngaudit"),
        (SAVED.replace(b'"settings": {', b'"settings": '), "damaged first line"),
    ],
    ids=["text", "result", "newer", "damaged"],
)
def test_other_files_are_left_alone(path, content, message, resume):
    path.write_bytes(content)
    with pytest.raises(InputError, match=message):
        audit(checkpoint=path, resume=resume)
    assert path.read_bytes() == content


def test_a_checkpoint_in_use_is_refused(path):
    running = Checkpoint(path, SETTINGS, resume=True)
    with pytest.raises(InputError, match="still running"):
        audit(checkpoint=path, resume=True)
    running.close()


def test_an_unwritable_path_is_refused_before_any_work(tmp_path, ran):
    with pytest.raises(InputError, match="folder does not exist"):
        audit(checkpoint=tmp_path / "missing" / "work")
    assert not ran


def read(path, content):
    path.write_bytes(content)
    checkpoint = Checkpoint(path, SETTINGS, resume=True)
    checkpoint.close()
    return checkpoint.records


SHORT = LINES[0] + LINES[5]
EDITS = st.tuples(st.integers(0, len(SHORT)), st.integers(0, 30), st.binary(max_size=8))


@settings(derandomize=True, deadline=None, max_examples=200, database=None)
@given(st.lists(EDITS, max_size=3))
def test_any_damage_gives_true_records_or_a_clear_error(tmp_path_factory, edits):
    path, content = tmp_path_factory.getbasetemp() / "fuzzed", SHORT
    true = read(path, content)
    for place, removed, inserted in edits:
        content = content[:place] + inserted + content[place + removed :]
    try:
        records = read(path, content)
    except InputError:
        assert path.read_bytes() == content
    else:
        assert all(true[unit] == record for unit, record in records.items())


VALUES = st.recursive(
    st.none()
    | st.integers()
    | st.floats(allow_nan=False, allow_infinity=False)
    | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=3), inner),
    max_leaves=4,
)


@settings(derandomize=True, deadline=None, max_examples=60, database=None)
@given(st.data(), VALUES)
def test_any_record_with_a_good_checksum_gives_a_result(tmp_path_factory, data, value):
    entry = json.loads(LINES[1])
    record = entry["record"] | {"sample": []}
    table = data.draw(st.sampled_from([record, record["judged"][0]]))
    table[data.draw(st.sampled_from(sorted(table)))] = value
    entry |= {"record": record, "crc32": _checksum(entry["unit"], record)}
    path = tmp_path_factory.getbasetemp() / "forged"
    path.write_bytes(LINES[0] + json.dumps(entry).encode() + b"\n")
    assert audit(checkpoint=path, resume=True).kind == "seeds"
