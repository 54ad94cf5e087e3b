"""Whether bytes are text, and in which encoding."""

import codecs
import re

COLOUR = r"\x1b\[[0-9;]*[mK]"

_PRINTABLE = bytes(range(32, 127)) + b"\t\n\r\f"
_NOT_ASCII = bytes(range(128, 256))
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def text_encoding(head: bytes) -> str | None:
    """The encoding in which ``head`` is text, or None if it is binary."""
    if head.startswith(codecs.BOM_UTF8) and _is_text(head[3:]):
        return "utf-8-sig"
    if _is_text(head):
        return "utf-8" if _is_utf8(head) else "cp1252"
    marked = [encoding for mark, encoding in _MARKS.items() if head.startswith(mark)]
    for encoding in marked[:1] or ["utf-16-le", "utf-16-be"]:
        text = head.decode(encoding, "replace")
        mostly_ascii = 2 * len(text.encode("ascii", "ignore")) >= len(text)
        if mostly_ascii and _is_text(text.encode()):
            return encoding
    return None


def _is_text(head: bytes) -> bool:
    """Random bytes are 39% printable. Text is nearly all so, but for a title in another script."""
    head = head.rstrip(b"\0") if head.count(b"\n") > 8 else head
    head = re.sub(COLOUR.encode(), b"", head)
    unprintable = head.translate(None, _PRINTABLE)
    if 10 * len(unprintable) <= len(head):
        return True
    has_controls = bool(unprintable.translate(None, _NOT_ASCII))
    signs = (b"\n" in head) + (len(head) >= 256) + _is_utf8(head)
    return not has_controls and signs >= 2


def _is_utf8(head: bytes) -> bool:
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return False
    return True
