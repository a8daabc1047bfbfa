"""Formats with a record on each line: Matrix Market, Pajek, .mpx, .sif and adjacency lists."""

import csv
import html
import io
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from .graph import EVERY, Graph, as_pairs, check_count, from_records
from .sheet import TUPLE, Sheet, node_name, without_comments
from .text import blamed, fail, quoted

#: In quotes with \\ and \" escaped, as by NetworkX from 3.7; in quotes as it stands; or bare.
_PAJEK_LABEL = r'"([^"\\]*(?:\\["\\][^"\\]*)*)"|"(.*?)"|(\S+)'
_PAJEK_RELATION = r':\s*([0-9]{1,9})\s*"?([^"]*)'
#: The node in a row such as 'a: b, c' or 'a -> b c'.
_POINTING = rb"(?m)^([^\s:,;]+) *(?::|->)(?:[ \t]+|$)(?!.*(?:: |->))"
_MPX_SECTION = "version|type|layers|actors|vertices|nodes|edges|(actor|node|vertex|edge) attributes"
#: What can only be a misspelt heading. Actors may be hashtags, so any other #word could be one.
_MPX_NEARLY = r"(?i)#\s*([a-z]+ )?(layer|actor|vertex|vertices|node|edge|link|arc|attribute)s?,*"


def _lines(data: bytes, comment: str | tuple[str, ...]) -> Iterator[tuple[int, str]]:
    for number, raw in enumerate(io.BytesIO(data), 1):
        if (line := raw.decode().strip()) and not line.startswith(comment):
            yield number, line


def read_mtx(path: Path, data: bytes) -> Graph:
    from scipy import io as matrix_market
    from scipy import sparse

    data = re.sub(rb"(?i)^\s*%+MatrixMarket", b"%%MatrixMarket", data, count=1)
    data = re.sub(rb"(?i)^(.*\s)integer\b", rb"\1real", data, count=1)  # SciPy rounds 0.5 to 0
    data = re.sub(rb"\n%.*", b"\n", data) + b"\n"
    stray = rb"[^-+.\deE\sinfaINFA]"
    if b"coordinate" in data[:60].lower():  # SciPy would take "3 2.5" for 3, 2 and .5
        stray += rb"|(?<=\n)[ \t]*+(?!\d++[ \t]++\d++\s)\S"
    if odd := re.compile(stray).search(data, data.index(b"\n")):
        fail(path, "not valid Matrix Market", data.count(b"\n", 0, odd.start()) + 1)
    with blamed(path, "not valid Matrix Market"):
        rows, columns, entries, _, kind, symmetry = matrix_market.mminfo(io.BytesIO(data))
        if rows != columns:
            fail(path, f"the matrix is {rows} × {columns}, and an adjacency matrix is square")
        check_count(path, rows, bytes_each=32)
        if entries > len(data):
            fail(path, f"the file is too short for the {entries} entries that it announces")
        matrix = sparse.coo_array(matrix_market.mmread(io.BytesIO(data)))
    own = (matrix.row >= matrix.col) | (symmetry == "general")  # SciPy adds the mirror images
    ends = np.stack([matrix.row, matrix.col])[:, own & (matrix.data != 0)]
    graph = Graph("Matrix Market", np.arange(1, rows + 1), ends, {EVERY: np.arange(rows)})
    graph.ignored += ["directions"] * (symmetry == "general") + ["weights"] * (kind != "pattern")
    if zeros := np.count_nonzero(own & (matrix.data == 0)):
        graph.ignored.append(f"{zeros} entries that are zero")
    return graph


def read_pajek(path: Path, data: bytes) -> Graph:
    """NetworkX's reader merges nodes with one label, and misreads lists and later sections."""
    count, first_mode, heading, relation, section = 0, 0, 0, 0, ""
    matrices: dict[int, int] = {}  # their numbers of rows, by the line of the heading
    labels: dict[str, str] = {}
    edges: list[tuple[str, str]] = []
    relations: list[int] = []
    codes: dict[str, int] = {}
    ignored: dict[str, str] = {}
    how = "Pajek"
    for number, line in _lines(data, ("%", "#")):
        cells = line.split()
        if line[0] == "*":
            last, section, heading = section, re.split(r"\W", line[1:].lower())[0], number
            if section == "vertices" and last in ignored:
                section = last  # the values of a partition or a vector
            elif section in ("network", "vertices") and count:
                fail(path, "a second network begins; save each in a file of its own", number)
            elif section == "vertices":
                if not (sizes := re.match(r"\S+\s+([0-9]{1,18})\s*([0-9]{0,18})", line)):
                    fail(path, "the number of vertices is missing", number)
                count, first_mode = int(sizes[1]), int(sizes[2] or 0)
                check_count(path, count)
            elif section in ("partition", "vector", "permutation", "cluster", "hierarchy"):
                ignored[section] = f"the section *{section}"
            elif not re.fullmatch("network|matrix|(arcs|edges)(list)?", section):
                fail(path, f"Pajek has no section {quoted(cells[0])}", number)
            elif section != "network" and (named := re.search(_PAJEK_RELATION, line)):
                relation = int(named[1])
                codes |= dict.fromkeys(filter(None, named.groups()), relation)
            elif section != "network" and codes:
                how += f", with the section on line {number} in relation {relation} too"
            if section.startswith("arcs"):
                ignored["directions"] = "directions"
            elif section == "matrix":
                matrices[heading] = 0
        elif section == "vertices":
            vertex = re.match(rf"([0-9]+)(?:\s+(?:{_PAJEK_LABEL})(?!\S)|$)", line)
            if not vertex or vertex[1] in labels:
                fail(path, "expected a new vertex's number and its label", number)
            label = re.sub(r"\\(.)", r"\1", vertex[2] or "") or vertex[3] or vertex[4] or ""
            labels[vertex[1]] = re.sub("&#[0-9]{1,7};", lambda code: html.unescape(code[0]), label)
        elif section == "matrix":
            row = matrices[heading] = matrices[heading] + 1
            if len(cells) != count - first_mode:
                fail(path, f"expected a row of {count - first_mode} numbers", number)
            with blamed(f"{path}, line {number}", "not a row of numbers"):
                edges += [
                    (str(row), str(k)) for k, c in enumerate(cells, first_mode + 1) if float(c)
                ]
        elif section.endswith("list"):
            edges += [(cells[0], cell) for cell in cells[1:]]
        elif section in ("arcs", "edges") and len(cells) > 1:
            edges.append((cells[0], cells[1]))
            ignored |= {"weights": "weights"} if len(cells) > 2 else {}
        elif section not in ignored:
            fail(path, "expected an edge, or a section such as *Vertices", number)
        relations += [relation] * (len(edges) - len(relations))
    for heading, rows in matrices.items():
        if rows != (first_mode or count):
            fail(path, f"the matrix has {rows} rows in place of {first_mode or count}", heading)
    ids = labels if len(labels) == count else dict.fromkeys(map(str, range(1, count + 1))) | labels
    if len(ids) != count or not count:
        fail(path, f"*Vertices announces {count} vertices, which is not what the file lists")
    graph = from_records(path, how, [(k, {"label": labels.get(k)}) for k in ids], edges)
    graph.by_label, graph.layer_codes = True, codes
    graph.layers = np.array([relations, relations], np.int64) if codes else None
    graph.ignored += ignored.values()
    return graph


def read_mpx(path: Path, data: bytes) -> Graph:
    """multinet's sections. An edge is 'actor,actor,layer', or 'actor,layer,actor,layer'."""
    section, multilayer = "edges", False
    actors: dict[str, int] = {}
    layers: dict[str, int] = {}
    members: dict[int, list[int]] = {}
    ends, sides = [], []
    ignored: dict[str, None] = {}
    for number, line in _lines(data, "--"):
        if heading := re.fullmatch(rf"#\s*({_MPX_SECTION})(\s+multi\w+)?[\s,]*", line.lower()):
            section, line = heading[1], line[heading.end(1) :].strip(" \t,")
        elif re.fullmatch(_MPX_NEARLY if section == "actors" else r"#[A-Z_ ]+,*", line):
            fail(path, f"multinet has no section {quoted(line)}; a name needs quotes", number)
        with blamed(f"{path}, line {number}", "cannot split the row"):
            cells = [node_name(cell) for cell in next(csv.reader([line], skipinitialspace=True))]
        needed = {"edges": 3 + multilayer, "vertices": 2, "nodes": 2}.get(section, 1)
        if not any(cells):
            continue
        if len(cells) < needed or not all(cells[:needed]):
            fail(path, f"a row under #{section.upper()} needs {needed} cells, with commas", number)
        if section == "type":
            multilayer = cells[0].lower() == "multilayer"
        elif section == "layers":
            layers.setdefault(cells[0], len(layers))
            ignored |= {"directions": None} if "DIRECTED" in map(str.upper, cells) else {}
        elif section == "actors":
            actors.setdefault(cells[0], len(actors))
        elif section in ("vertices", "nodes"):
            actor = actors.setdefault(cells[0], len(actors))
            members.setdefault(layers.setdefault(cells[1], len(layers)), []).append(actor)
        elif section == "edges":
            u, a, v, b = cells[:4] if multilayer else (cells[0], cells[2], cells[1], cells[2])
            ends.append([actors.setdefault(name, len(actors)) for name in (u, v)])
            sides.append([layers.setdefault(name, len(layers)) for name in (a, b)])
            ignored |= {"the edges' attributes": None} if any(cells[needed:]) else {}
    check_count(path, len(actors))
    members[EVERY] = sorted(set(actors.values()).difference(*ends, *members.values()))
    graph = Graph("multinet's .mpx", np.array(list(actors), object), as_pairs(ends), {**members})
    graph.layers, graph.layer_codes, graph.ignored = as_pairs(sides), layers, list(ignored)
    return graph


def read_sif(path: Path, data: bytes) -> Graph:
    """Node, relation, and other nodes. Tabs separate them if the file has any, else spaces."""
    return _neighbours(Sheet(path, data, "\t" if b"\t" in _bare(data) else " "), has_relation=True)


def read_adjlist(path: Path, data: bytes) -> Graph:
    """A node, then its neighbours. Many rows have one cell, so any separator counts."""
    if listed := re.search(rb"(?m)^[^\s#%]+ *(:|->) *[\[{]([^,\n]*,.*)?[]}],?$", data):
        line = data.count(b"\n", 0, listed.start()) + 1
        fail(path, "write the neighbours without brackets, as in 'a: b, c'", line)
    body = re.sub(rb'"[^"]*"|' + TUPLE, b"", _bare(data))
    marks = ";,\t" if b" " in body else ";,\t|"
    separator = next((mark for mark in marks if mark.encode() in body), " ")
    if separator == "\t" and re.search(rb"(?m)^\d+\t\d+ \d", body):
        separator = " "  # a tab after the node, and spaces between its neighbours
    if all(re.match(_POINTING, row) for row in body.split(b"\n") if row):
        data = re.sub(_POINTING, rb"\1" + separator.encode(), data)
    sheet = Sheet(path, data, separator)
    if separator != " " and b'"' not in data and not _is_whole(sheet):
        spaced = Sheet(path, data, " ")  # NetworkX does not quote a name that holds a comma
        sheet = spaced if _is_whole(spaced) else sheet
    if sheet.has_attributes:
        fail(path, "the rows end in attributes, so this is no plain adjacency list")
    return _neighbours(sheet, has_relation=False)


def _bare(data: bytes) -> bytes:
    """The rows without comments and final blanks, whose tabs and commas separate nothing."""
    return b"\n".join(map(bytes.rstrip, without_comments(data).split(b"\n")))


def _is_whole(sheet: Sheet) -> bool:
    """Whether there are neighbours and each has a row of its own, as NetworkX writes them."""
    rows = [row.cells for row in sheet.rows()]
    neighbours = {cell for cells in rows for cell in cells[1:]}
    return bool(neighbours) and neighbours <= {cells[0] for cells in rows}


def _neighbours(sheet: Sheet, has_relation: bool) -> Graph:
    nodes: dict[str, int] = {}
    relations: dict[str, int] = {}
    ends, sides, alone = [], [], []
    for line, cells in sheet.rows():
        first, *others = map(node_name, cells)
        if not all(cells) or (has_relation and len(others) == 1):
            wanted = "a node, a relation and other nodes" if has_relation else "only nodes"
            sheet.fail(line, f"expected {wanted}; if this is an edge list, add 'format: edgelist'")
        node = nodes.setdefault(first.removesuffix(":"), len(nodes))
        if not others:
            alone.append(node)
        elif has_relation:
            sides += [[relations.setdefault(others.pop(0), len(relations))] * 2] * len(others)
        ends += [(node, nodes.setdefault(other, len(nodes))) for other in others]
    how = "SIF" if has_relation else "an adjacency list"
    graph = Graph(how, np.array(list(nodes), object), as_pairs(ends), {EVERY: alone})
    graph.layers, graph.layer_codes = as_pairs(sides) if relations else None, relations
    return graph
