"""Rejections of sound data at three levels, kept as a CSV file such as calibration.csv."""

import csv
import io
from collections import defaultdict
from pathlib import Path

import numpy as np
from scipy import stats

from rngaudit.core._files import write_text

LEVELS = np.array([1e-2, 1e-3, 1e-4])
COLUMNS = ["check", "input", "replicates", "p_values", "at_1e-2", "at_1e-3", "at_1e-4"]


class Tally:
    """For each check and input: replicates, p-values, and the rejections at each level."""

    def __init__(self, path: Path | None) -> None:
        self.path = path
        self.rows: dict[tuple[str, str], list[int]] = defaultdict(lambda: [0] * 5)
        if path and path.exists():
            for check, input, *counts in list(csv.reader(path.read_text().splitlines()))[1:]:
                self.rows[check, input] = list(map(int, counts))

    def add(self, check: str, input: str, log_ps: np.ndarray) -> None:
        """``log_ps`` has a row for each replicate."""
        rejections = (log_ps.reshape(-1, 1) <= np.log(LEVELS)).sum(axis=0)
        counts = [len(log_ps), log_ps.size, *rejections]
        self.rows[check, input] = np.add(self.rows[check, input], counts).tolist()

    def save(self) -> None:
        if self.path:
            text = io.StringIO()
            rows = [[*key, *counts] for key, counts in sorted(self.rows.items()) if counts[0]]
            csv.writer(text, lineterminator="\n").writerows([COLUMNS, *rows])
            write_text(self.path, text.getvalue())

    def show(self) -> bool:
        """Print the table, and say whether no count is too high at 1% over the whole of it."""
        print("| check | input | replicates | at 1e-2 | at 1e-3 | at 1e-4 |\n|" + " --- |" * 6)
        sound = True
        for (check, input), (runs, tried, *rejections) in sorted(self.rows.items()):
            excess = stats.binom.sf(np.array(rejections) - 1, tried, LEVELS) < 0.01 / len(self.rows)
            sound &= not excess.any()
            cells = [
                f"{seen:,} / {tried * level:,.{0 if tried * level >= 10 else 1}f}{' (!)' * over}"
                for seen, level, over in zip(rejections, LEVELS, excess.tolist(), strict=True)
            ]
            print(f"| {check} | {input} | {runs:,} | {' | '.join(cells)} |")
        return sound
