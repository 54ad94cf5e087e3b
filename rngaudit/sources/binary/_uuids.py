"""UUIDs, 16 bytes each. Version 4 fixes 6 of their bits, and the other versions are not random."""

import uuid
from collections.abc import Iterator

import numpy as np

from rngaudit.core._errors import InputError
from rngaudit.core._phrases import counted
from rngaudit.sources._byte_input import ByteInput
from rngaudit.sources._reader import BatchReader, Numbers, Reader

UUID_WORD = "V16"  # the ``word`` of an input that was written as UUIDs

_FEWEST_UUIDS = 12
_MADE_FROM = {
    1: "the time and a network address",
    2: "the time, a user and a network address",
    3: "the MD5 hash of a name",
    5: "the SHA-1 hash of a name",
    6: "the time and a network address",
    7: "the time, then a counter or random bits",
    8: "fields that their maker chose",
}
_WINDOWS_ORDER = [3, 2, 1, 0, 5, 4, 7, 6, *range(8, 16)]  # a GUID in memory


class _RandomBits(BatchReader):
    def __init__(self, input: ByteInput, order: list[int]) -> None:
        super().__init__(input.name, self._halves(input, order))
        self.notes, self.width, self.word_bytes = input.notes, 61, 8
        self.bounds = (0, 2**61 - 1)
        self._input = input

    def close(self) -> None:
        self._input.close()

    def _halves(self, input: ByteInput, order: list[int]) -> Iterator[Numbers]:
        count = 0
        for piece in input.pieces():
            if spare := len(piece) % 16:
                self.notes.append(f"Ignored the last {counted(spare, 'byte')}: too few for a UUID.")
            rows = np.ascontiguousarray(_rows(piece)[:, order])
            for index in np.flatnonzero(rows[:, 6] >> 4 != 4)[:1]:
                stray = uuid.UUID(bytes=rows[index].tobytes())
                raise InputError(
                    f"{self.name}, UUID {count + index + 1:,}: {stray} is not of version 4, as "
                    "the others are. Remove it."
                )
            high, low = rows.view(">u8").astype(np.uint64).T
            first = (high >> 16 << 12 | high & 0xFFF) << 1 | low >> 61 & 1
            count += len(rows)
            yield np.column_stack([first, low & 2**61 - 1]).ravel()


def shows_uuids(head: bytes) -> bool:
    return _version(head, False) is not None


def uuid_reader(input: ByteInput, head: bytes) -> Reader | None:
    """None unless the bytes show a version, which plain random bytes in UUID form do not."""
    found = _version(head, input.word == UUID_WORD)
    if found is None:
        return None
    version, order = found
    if version != 4:
        raise InputError(
            f"{input.name} holds UUIDs of version {version}, which are made from "
            f"{_MADE_FROM[version]}. Only version 4 is meant to be random: audit those, or the "
            "generator itself."
        )
    input.notes.append(
        "Read version 4 UUIDs, without the 6 bits that the standard fixes. The other 122 make two "
        "61-bit values, first digit highest."
    )
    return _RandomBits(input, order)


def _rows(data: bytes) -> Numbers:
    return np.frombuffer(data, np.uint8, len(data) // 16 * 16).reshape(-1, 16)


def _version(head: bytes, is_written_so: bool) -> tuple[int, list[int]] | None:
    """The commonest version, and the order of the bytes."""
    for order in (list(range(16)), _WINDOWS_ORDER):
        rows = _rows(head)[:, order]
        counts = np.bincount(rows[:, 6] >> 4, minlength=16)
        version = int(counts.argmax())
        if len(rows) < (2 if is_written_so else _FEWEST_UUIDS) or version not in (4, *_MADE_FROM):
            continue
        has_variant = np.mean(rows[:, 8] >> 6 == 2) > 0.9
        if is_written_so and (has_variant or counts[version] == len(rows)):
            return version, order
        # Bytes that are stuck or skewed would have the variant's bits in other places too.
        stands_out = np.mean(rows[:, [0, 4, 12]] >> 6 == 2) < 0.9
        varies = len(np.unique(rows, axis=0)) > 2
        if has_variant and counts[version] > 0.9 * len(rows) and stands_out and varies:
            return version, order
    return None
