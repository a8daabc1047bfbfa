"""The ids of a large, regular edge list, found by compiled code. It declines anything unusual."""

import numpy as np

from mfn._tuned.jit import helper, kernel, prefetch

_NEWLINE, _SPACE, _TAB, _QUOTE, _ZERO = b'\n \t"0'
_MIX = -0x61C8864680B583EB  # 2^64 over the golden ratio
_AHEAD = 96  # how early, in ids, memory is asked for


def scan_ids(
    data: bytes, start: int, separator: str, width: int, columns: list[int]
) -> tuple[np.ndarray, np.ndarray] | None:
    """Row by row, each id as a place in a list of integers or strings; and that list."""
    text = np.frombuffer(data if data.endswith(b"\n") else data + b"\n", np.uint8)
    keys = np.empty((data.count(b"\n", start) + 1) * len(columns), np.int64)
    starts, stops = np.empty((2, len(keys)), np.uint32)  # stay untouched if all ids are numbers
    slots = np.full(max(width, *columns) + 1, -1)
    slots[columns] = range(len(columns))
    count = _scan(text, start, ord(separator), width, slots, len(columns), keys, starts, stops)
    if count <= 0:
        return None
    keys = keys[:count]
    if keys.min() >= 0 and (top := keys.max()) < 4 * count:
        return keys, np.arange(top + 1)
    codes, firsts = np.empty((2, count), np.int32)
    bits = 12
    while (found := _number(keys, np.zeros((2**bits, 2), np.int64), bits, codes, firsts)) < 0:
        bits += 2
    firsts = firsts[:found]
    if keys.min() >= 0:
        return codes, keys[firsts]
    if not _same_text(text, keys, starts, stops, codes, firsts):
        return None  # two names have one hash
    spans = zip(*(values[firsts].tolist() for values in (keys, starts, stops)), strict=True)
    names = [data[low:high].decode() if key < 0 else str(key) for key, low, high in spans]
    return codes, np.array(names, object)


@kernel
def _scan(
    text: np.ndarray,
    at: int,
    separator: int,
    width: int,
    slots: np.ndarray,
    wanted: int,
    keys: np.ndarray,
    starts: np.ndarray,
    stops: np.ndarray,
) -> int:
    """Fill in the ids' keys, and the places of names. Return their number, or −1 to decline."""
    spaced, count = separator == _SPACE, 0
    separators = separator, (_TAB if spaced else separator)
    while at < len(text):
        column = filled = found = 0
        while True:
            while text[at] == _SPACE or (spaced and text[at] == _TAB):
                at += 1
            quoted = text[at] == _QUOTE
            start = at + quoted
            stop, value = _cell(text, start, (_QUOTE, _QUOTE) if quoted else separators)
            at = stop + quoted
            if (text[stop] == _QUOTE) != quoted or not _ends(text[at], separators):
                return -1
            slot = slots[min(column, len(slots) - 1)]
            column += 1
            filled = column if stop > start else filled
            if slot >= 0 and stop > start:
                if value < 0:
                    starts[count + slot], stops[count + slot] = start, stop
                keys[count + slot], found = value, found + 1
            at += 1
            if text[at - 1] == _NEWLINE:
                break
        if filled and (found < wanted or filled > width or (spaced and filled < width)):
            return -1
        count += found
    return count


@helper
def _ends(byte: int, separators: tuple[int, int]) -> bool:
    return (byte == _NEWLINE) | (byte == separators[0]) | (byte == separators[1])


@helper
def _cell(text: np.ndarray, start: int, separators: tuple[int, int]) -> tuple[int, int]:
    """Where a cell stops, and its key: a plain whole number's value, else a negative hash."""
    stop, value = start, 0
    while _ZERO <= text[np.uint64(stop)] <= _ZERO + 9:
        stop, value = stop + 1, 10 * value + (text[np.uint64(stop)] - _ZERO)
    plain = stop - start <= 18 and (text[start] != _ZERO or stop == start + 1)
    while not (_ends(text[np.uint64(stop)], separators) or text[np.uint64(stop)] == _QUOTE):
        stop, plain = stop + 1, False
    if plain:
        return stop, value
    value = 1
    for k in range(np.uint64(start), np.uint64(stop)):
        value = (value ^ (value >> 29) ^ text[k]) * _MIX
    return stop, value | (-1 << 63)


@kernel
def _number(
    keys: np.ndarray, table: np.ndarray, bits: int, codes: np.ndarray, firsts: np.ndarray
) -> int:
    """Number the keys as they appear, and return how many differ; −1 if the table is too small."""
    found, mask, flat = 0, len(table) - 1, table.reshape(-1)
    for k in range(len(keys)):
        prefetch(flat, 2 * ((keys[min(k + _AHEAD, len(keys) - 1)] * _MIX >> (64 - bits)) & mask))
        slot = (keys[k] * _MIX >> (64 - bits)) & mask
        while table[slot, 1] and table[slot, 0] != keys[k]:
            slot = (slot + 1) & mask
        if not table[slot, 1]:
            if 2 * found > mask:
                return -1
            firsts[found], found = k, found + 1
            table[slot, 0], table[slot, 1] = keys[k], found
        codes[k] = table[slot, 1] - 1
    return found


@kernel
def _same_text(
    text: np.ndarray,
    keys: np.ndarray,
    starts: np.ndarray,
    stops: np.ndarray,
    codes: np.ndarray,
    firsts: np.ndarray,
) -> bool:
    for k in range(len(keys)):
        if keys[k] < 0:
            first = firsts[codes[k]]
            if stops[k] - starts[k] != stops[first] - starts[first]:
                return False
            for j in range(np.int64(stops[k] - starts[k])):
                if text[starts[k] + j] != text[starts[first] + j]:
                    return False
    return True
