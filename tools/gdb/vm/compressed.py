"""Reads a page out of compressed memory. mm/compress/lz.h describes the format."""
from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

import gdb

from vm import kernel
from vm.kernel import PAGE_BYTES

WORD_BYTES, NEW_WORDS_BITS = 4, 3


def record_of(slot: int) -> gdb.Value | None:
    """Gives the slot's struct compressed_page, if its page is in compressed memory."""
    records = kernel.variable("compressed")["pages"]
    return records[slot] if records and records[slot] else None


def read(record: gdb.Value) -> bytes:
    packed, page = _bytes_in(record["chain"]), bytearray()
    while len(page) < PAGE_BYTES:
        length, new_words = divmod(next(packed), 1 << NEW_WORDS_BITS)
        distance = next(packed)
        page.extend(islice(packed, new_words * WORD_BYTES))
        for _ in range(length * WORD_BYTES):
            page.append(page[-distance * WORD_BYTES])
    return bytes(page)


def _bytes_in(chunk: gdb.Value) -> Iterator[int]:
    while chunk:
        data = chunk["data"]
        yield from bytes(gdb.selected_inferior().read_memory(data.address, data.type.sizeof))
        chunk = chunk["next"]
