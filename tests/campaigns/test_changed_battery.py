"""A checkpoint resumes after its built-in battery has changed."""

import json
import shutil

import pytest
from campaigns.parallel import DATA
from typer.testing import CliRunner

from rngaudit import InputError, audit, load_results
from rngaudit.cli._app import app

RELEASED = DATA / "quick-0.1.0.checkpoint"  # seeds 5 and 6 of 6 are done
OPTIONS = {"seeds": 6, "max_bytes": "16KiB", "jobs": 1, "resume": True}


def test_the_saved_battery_finishes_the_campaign(tmp_path, monkeypatch):
    shutil.copy(RELEASED, tmp_path / "rngaudit-0000abcd.checkpoint")
    (tmp_path / "rngaudit-0000ffff.checkpoint").write_text("newer, and of another campaign")
    monkeypatch.chdir(tmp_path)
    line = "audit pcg64 --battery quick --seeds 6 --max-bytes 16KiB --jobs 1 --resume --json r.json"
    assert "2 of 6 units are done" in CliRunner().invoke(app, line.split()).output
    (result,) = load_results("r.json")
    saved = json.loads(RELEASED.read_text().partition("\n")[0])["settings"]["battery"]["checks"]
    assert [finding.check for finding in result.findings] == [line["label"] for line in saved]
    assert len(result.findings[-1].details["pvalues"]) == 6
    assert "has changed since" in result.notes[-1]


def test_another_battery_is_still_refused(tmp_path):
    path = shutil.copy(RELEASED, tmp_path)
    with pytest.raises(InputError, match="other checks"):
        audit("pcg64", battery="standard", checkpoint=path, **OPTIONS)


def test_a_new_checkpoint_names_its_battery(tmp_path):
    path = tmp_path / "checkpoint"
    audit("pcg64", battery="classic", checkpoint=path, **OPTIONS)
    header = json.loads(path.read_text().partition("\n")[0])
    del header["settings"]["battery"]["checks"][2:]
    path.write_text(json.dumps(header) + "\n")
    assert len(audit("pcg64", battery="classic", checkpoint=path, **OPTIONS).findings) == 2
