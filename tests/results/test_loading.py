import copy
import json
from xml.etree import ElementTree

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from render import examples
from render.examples import HOSTILE, Page, printed

from rngaudit import InputError, load_results
from rngaudit.render._html import to_html
from rngaudit.render._junit import to_junit
from rngaudit.render._table import to_csv
from rngaudit.results._result import to_json

MINIMAL = """{"schema": 1, "audits": [{"source": "rändu", "seed": 1, "battery": "standard",
  "verdict": "fail", "findings": [{"check": "hyperplanes", "status": "fail", "statistic": 0,
  "pvalue": 0, "summary": "one sentence"}]}]}"""


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    path = tmp_path_factory.mktemp("saved") / "result.json"

    def write_and_load(content):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_results(path)

    return write_and_load


def test_results_survive_a_round_trip(load):
    results = examples.everything()
    loaded = load(to_json(results))
    assert loaded == results
    assert loaded[0].provenance == results[0].provenance


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_the_minimal_json_loads_in_any_unicode_encoding(load, encoding):
    [loaded] = load(MINIMAL.encode(encoding))
    assert (loaded.source, loaded.verdict, loaded.reason) == ("rändu", "fail", "one sentence")
    assert "one sentence" in Page(to_html([loaded])).text


def test_whole_numbers_may_have_gained_a_decimal_point(load):
    [loaded] = load(MINIMAL.replace(": 1,", ": 1.0,"))
    assert repr(loaded.seed) == "1"


def test_unknown_keys_are_ignored(load):
    assert load(MINIMAL.replace("{", '{"new": [1], ')) == load(MINIMAL)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (MINIMAL[:-9], r"not JSON \(line 3"),
        ("<!doctype html>", "not JSON"),
        (MINIMAL.encode("latin-1"), "not text in UTF-8"),
        ("[" * 100_000, "nested too deeply"),
        ("9" * 5000, "too long"),
        ("[]", 'no "schema" number'),
        ('{"schema": true, "audits": []}', "true for schema, which must be an integer"),
        ('{"schema": 2}', "schema 2.*Upgrade rngaudit"),
        ('{"schema": 1}', "lacks audits"),
        ('{"schema": 1, "audits": []}', "holds no results"),
        (MINIMAL.replace('"source"', '"name"'), r"lacks audits\[0\].source"),
        (MINIMAL.replace('"verdict": "fail"', '"verdict": "ok"'), "one of pass, predictable, fail"),
        (
            MINIMAL.replace('"pvalue": 0', '"pvalue": NaN'),
            r"NaN for audits\[0\].findings\[0\].pvalue",
        ),
        (MINIMAL.replace('"seed": 1', '"sample": [0.5, "x"]'), "a list of numbers from 0 to 1"),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_a_bad_file_is_refused_with_its_name_and_the_cause(load, content, message):
    with pytest.raises(InputError, match=rf"result\.json.*{message}"):
        load(content)


def test_a_missing_file_or_a_folder_is_refused(tmp_path):
    for path in (tmp_path / "missing.json", tmp_path):
        with pytest.raises(InputError, match="Cannot read"):
            load_results(path)


def places(value, path=()):
    """The path to every value, but to only the first two of a list of numbers."""
    yield path
    if isinstance(value, dict | list):
        keys = value if isinstance(value, dict) else range(len(value))
        for key in keys:
            if isinstance(key, str) or key < 2 or isinstance(value[key], dict):
                yield from places(value[key], (*path, key))


def documents():
    """Small ones, so that each mutation renders quickly."""
    bad, sampler, _ = json.loads(to_json(examples.everything(size=24)))["audits"]
    audits = [bad, bad | {"battery": "spectral", "sample": []}]
    audits += [sampler | {"figures": [figure]} for figure in sampler["figures"]]
    return [{"schema": 1, "audits": [audit]} for audit in audits]


DELETE = object()
ODD = [
    DELETE,
    None,
    True,
    HOSTILE,
    "",
    0,
    -1,
    1,
    2**64,
    10**400,
    1e308,
    -1e308,
    5e-324,
    0.5,
    [],
    {},
]
VALUES = st.sampled_from(ODD) | st.recursive(
    st.sampled_from(ODD[1:]) | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.just(HOSTILE), inner),
    max_leaves=3,
)
DOCUMENTS = documents()


def mutate(document, path, value):
    for key in path[:-1]:
        document = document[key]
    if value is DELETE:
        del document[path[-1]]
    else:
        document[path[-1]] = copy.deepcopy(value)


def assert_renders_as_text(results):
    report = Page(to_html(results).encode().decode())
    assert len(report.all("script")) == min(len(report.all("canvas")), 1)
    assert all(image["src"].startswith("data:image/svg") for image in report.all("img"))
    assert ElementTree.fromstring(to_junit(results).encode()).tag == "testsuites"
    text = to_csv(results) + printed(results * 2, verbose=True) + printed(results, encoding="ascii")
    assert "\x1b" not in text


@settings(
    derandomize=True, max_examples=120, deadline=None, suppress_health_check=list(HealthCheck)
)
@given(st.data())
def test_any_mutation_gives_a_report_or_an_input_error(load, data):
    document = copy.deepcopy(data.draw(st.sampled_from(DOCUMENTS)))
    for _ in range(data.draw(st.integers(1, 3))):
        path = data.draw(st.sampled_from(list(places(document))[:0:-1] or [("schema",)]))
        mutate(document, path, data.draw(VALUES.filter(lambda v: document or v is not DELETE)))
    try:
        results = load(json.dumps(document))
    except InputError:
        return
    assert_renders_as_text(results)
