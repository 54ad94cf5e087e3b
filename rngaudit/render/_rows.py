"""Charts of a few labelled rows. The page lays them out, so long labels wrap on any screen."""

from collections.abc import Sequence

import numpy as np

from rngaudit.render._canvas import BLUE, INK
from rngaudit.render._picture import Key, Picture, Row, column, edges, limits, texts
from rngaudit.render._words import number_text
from rngaudit.results._result import Figure


def estimates(figure: Figure) -> Picture:
    """``statuses`` may colour the rows. An interval that misses the truth is no verdict."""
    labels = texts(figure.get("labels"))
    values, truths = (column(figure.get(key), len(labels)) for key in ("values", "truth"))
    lows, highs = edges(figure.get("interval"), len(labels))
    start, end = limits(values, truths, lows, highs, margin=0)
    start, end = limits(np.array([0 if 0 <= start < end / 2 else start, end]), margin=0.03)
    places = np.nan_to_num(100 * (np.array([lows, highs, values, truths]) - start) / (end - start))
    statuses = texts(figure.get("statuses") or [""] * len(labels), len(labels))
    true_texts = [number_text(truth) for truth in truths]
    shared = len(set(true_texts)) == 1
    rows = [
        Row(
            label,
            number_text(value) + ("" if shared else f" for {truth}"),
            (low, high),
            status,
            dot,
            at,
        )
        for label, value, truth, status, (low, high, dot, at) in zip(
            labels, values, true_texts, statuses, places.T.round(2).tolist(), strict=True
        )
    ]
    return Picture(
        rows=rows,
        legend=[
            Key(f"right answer: {true_texts[0]}" if shared else "right answer", INK, (3, 2)),
            Key(str(figure.get("interval_label", "interval")), BLUE),
        ],
        reading="Each dot is an estimate. From a sound source, its interval reaches the line.",
    )


def amounts(title: str, bars: Sequence[tuple[str, float, str, str]], reading: str) -> Picture:
    """Bars on one scale from 0, each given as a label, a length, a text and a status."""
    longest = max(length for _, length, _, _ in bars) or 1
    rows = [
        Row(label, text, (0, round(100 * max(length / longest, 0), 2)), status)
        for label, length, text, status in bars
    ]
    return Picture(title=title, rows=rows, reading=reading)
