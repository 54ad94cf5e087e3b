"""Results as JUnit XML: a suite for each result, and a case for each finding."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from rngaudit.render import _words
from rngaudit.render._words import printable
from rngaudit.results._result import Finding, Result


def to_junit(results: Sequence[Result], *, strict: bool = False) -> str:
    """With ``strict``, a ``structure`` finding is a failure, as it is for the exit code."""
    failing = {"fail", "structure", "predictable"} if strict else {"fail"}
    root = Element("testsuites", name="rngaudit")
    for result in results:
        _add_suite(root, result, failing)
    _count_cases(root)
    del root.attrib["skipped"]  # Jenkins's schema allows it on a suite only
    indent(root)
    # Character references keep the text valid in whichever encoding it is written.
    return f'<?xml version="1.0" encoding="utf-8"?>\n{tostring(root, "us-ascii").decode()}\n'


def _add(parent: Element, tag: str, **attributes: str) -> Element:
    return SubElement(parent, tag, {key: printable(text) for key, text in attributes.items()})


def _add_suite(root: Element, result: Result, failing: set[str]) -> None:
    name = _words.title(result)
    suite = _add(root, "testsuite", name=name)
    properties = _add(suite, "properties")
    for key, value in {
        "verdict": result.verdict,
        "reason": result.reason,
        "battery": result.battery,
        "seed": "" if result.seed is None else str(result.seed),
        "partial": "true" if result.partial else "",
        "command": _words.command(result),
    }.items():
        if value:
            _add(properties, "property", name=key, value=value)
    for finding in result.findings:
        _describe(_add(suite, "testcase", classname=name, name=finding.check), finding, failing)
    if result.verdict in failing and suite.find("testcase/failure") is None:
        case = _add(suite, "testcase", classname=name, name="verdict")
        _add(case, "failure", type=result.verdict, message=result.reason)
    _count_cases(suite)


def _describe(case: Element, finding: Finding, failing: set[str]) -> None:
    if finding.status == "skipped":
        _add(case, "skipped", message=finding.summary)
        return
    pvalue = _words.pvalue_text(finding)
    lines = [f"{finding.status}: {finding.summary}", pvalue and f"p-value: {pvalue}"]
    if finding.status in failing:
        body = _add(case, "failure", type=finding.status, message=finding.summary)
        lines.append(finding.meaning)
    else:
        body = _add(case, "system-out")
    body.text = "\n".join(printable(line) for line in lines if line)


def _count_cases(parent: Element) -> None:
    for attribute, tag in [
        ("tests", "testcase"),
        ("failures", "failure"),
        ("errors", "error"),
        ("skipped", "skipped"),
    ]:
        parent.set(attribute, str(len(parent.findall(f".//{tag}"))))
