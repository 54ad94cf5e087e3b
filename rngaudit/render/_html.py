"""Results as one self-contained HTML page."""

from collections.abc import Sequence

import jinja2

from rngaudit._files import data_folder
from rngaudit._results import Result


def to_html(results: Sequence[Result]) -> str:
    loader = jinja2.FileSystemLoader(data_folder("reports"))
    environment = jinja2.Environment(loader=loader, autoescape=True)
    return environment.get_template("report.html.j2").render(results=results)
