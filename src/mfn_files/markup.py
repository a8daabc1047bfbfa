"""GML and GraphML, through NetworkX."""

import html
import io
import re
import warnings
from pathlib import Path

import numpy as np

from . import InputError
from .edge_list import Rows
from .sheet import node_name
from .text import quoted


def markup_kind(path: Path, data: bytes) -> str | None:
    if path.suffix.lower() == ".graphml" or b"<graphml" in data[:4000]:
        return "GraphML"
    if path.suffix.lower() == ".gml" or re.search(rb"(?m)^\s{0,20}graph\s*\[", data[:4000]):
        return "GML"
    return None


def read_markup(path: Path, data: bytes, kind: str) -> tuple[Rows, list[str]]:
    """Nodes go by their GML labels if all have their own, else by their ids."""
    import networkx as nx

    text = data.decode()
    if "<!ENTITY" in text:
        raise InputError(f"{path}: XML entities are not supported")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            if kind == "GML":
                # Unless a file says `multigraph 1`, NetworkX refuses a repeated edge.
                text = re.sub(r"\bmultigraph\s+[01]\b", "", text)
                text = re.sub(r"\bgraph\s*\[", "graph [ multigraph 1 ", text, count=1)
                graph = nx.parse_gml(text.encode("ascii", "xmlcharrefreplace").decode(), label=None)
            else:
                text = re.sub(r"^\s*<\?xml[^>]*>", "", text)  # its encoding no longer holds
                graph = nx.read_graphml(io.BytesIO(text.encode()), force_multigraph=True)
    except Exception as error:  # the library raises many kinds on a damaged file
        raise InputError(f"{path}: not valid {kind}: {quoted(str(error))}") from None
    if not graph:
        raise InputError(f"{path}: the graph has no nodes")
    labels = [
        node_name(html.unescape(str(label))) for _, label in graph.nodes(data="label", default="")
    ]
    if kind != "GML" or not all(labels) or len(set(labels)) < len(labels):
        labels = [node_name(str(node)) for node in graph]
    if len(set(labels)) < len(labels):
        raise InputError(f"{path}: two nodes have the same id")
    place = {node: k for k, node in enumerate(graph)}
    ends = np.array([(place[u], place[v]) for u, v in graph.edges()], np.int64).reshape(-1, 2).T
    attributes = any(set(data) - {"id"} for *_, data in graph.edges(data=True))
    ignored = ["directions"] * graph.is_directed() + ["weights or other attributes"] * attributes
    return Rows(ends, np.array(labels, object)), ignored
