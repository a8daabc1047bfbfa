"""Edge lists, graph files and load tables as people have them."""

import random

import networkx as nx
import pytest

import mfn
from mfn_files import edge_list
from mfn_files.edge_layout import find_layout
from mfn_files.sheet import Sheet
from mfn_files.text import Text

BASE = "load: {A: 1, B: 1}\nfree_space: {A: 1, B: 1}\nbeta: 0\n"
BOTH = BASE + "network: {A: edges.txt, B: edges.txt%s}"
TABLE = BASE.replace("A: 1, B: 1", "file: loads.csv, id: Bus ID, A: MW Load, B: MVAR Load%s", 1)
PAIRS = [(1, 2), (2, 30), (30, 1), (30, 4000), (4000, 5)]
NAMES = {1: "Zürich", 2: "St Gallen", 30: "Bern", 4000: "NA", 5: "Bus Station"}


def rows(form, pairs=PAIRS):
    return "".join(form.format(*pair) + "\n" for pair in pairs)


def edges(scenario, layer=0):
    names, graph = scenario._reading.names, scenario._reading.setting.network[layer]
    return {frozenset(map(str, pair)) for pair in names[graph.edges].T}


def as_set(pairs):
    return {frozenset(map(str, pair)) for pair in pairs}


@pytest.mark.parametrize(
    "text",
    [
        *map(
            rows,
            ["{} {}", "  {}   {} ", "{}\t{}", "{},{}", "{};{}", "{}, {}", "{},\t{},", '"{}","{}"'],
        ),
        *map(
            rows,
            ["{} {} 0,5", "{};{};0,5", "{},{},0.5,a; b", "{} {} {{'w': 1, 'x': 2}}", "{} {} # ok"],
        ),
        *map(rows, ["{}.0,{}.0", "{:e} {:e}", "{} {}\t1"]),
        "1 2\n2\t30\n30 1 0.5\n30\t4000\n4000 5",
        "# Nodes: 9, Edges: 99\n% more\n# From\tTo\n" + rows("{0}\t{1}\n\n{1}\t{0}\n{0}\t{0}"),
        "Links of the grid\nExported,2026-01-05\n\nKnoten 1,Knoten 2\n(id),(id)\n"
        + rows("{},{}")
        + ",\nTotal,\n",
        "sep=;\nsource;target\n" + rows("{};{}"),
        "from node to node\n" + rows("{} {}"),
        "UID,From Bus,To Bus,R\n" + rows("x{0}-{1},{0},{1},0.1"),
        ",target,source\n" + rows("7,{},{}"),
        'from,to,note\n1,2,"two\nlines"\n' + rows("{},{},", PAIRS[1:]),
        rows("{},{}").replace("\n", "\r\n").encode("utf-16"),
    ],
)
def test_numbered_edge_lists(read, text):
    assert edges(read(BOTH % "", edges_txt=text)) == as_set(PAIRS)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("", "{},{}"),
        ("Source;Target\n", "{};{}"),
        ("x\ty\tkm\n", "{}\t{}\t3"),
        ("", '"{}" "{}"'),
        ("Rail\n\nnode_1,node_2\n", "{},{}"),
    ],
)
def test_named_edge_lists(read, header, form, encoding):
    pairs = [(NAMES[u], NAMES[v]) for u, v in PAIRS]
    assert edges(
        read(BOTH % "", edges_txt=(header + rows(form, pairs)).encode(encoding))
    ) == as_set(pairs)


def test_what_is_ignored_is_reported_in_one_line(read):
    (note,) = read(BOTH % "", edges_txt="1 2 5\n2 1 5\n2 2 5\n2 3 5\n").notes
    assert "undirected; ignored 1 self-loops, 1 repeated or reversed edges, weights" in note


def test_doubtful_readings_are_reported_and_can_be_overruled(read):
    text = "Ort,Ziel\nBern,Chur\nChur,Sion\n"
    assert "as an edge; if it is a header" in read(BOTH % "", edges_txt=text).notes[0]
    assert len(edges(read(BOTH % ", header: true", edges_txt=text))) == 2
    assert len(edges(read(BOTH % ", columns: [ziel, ORT]", edges_txt=text))) == 2
    assert "are two nodes" in read(BOTH % "", edges_txt="Bern,Chur\nCHUR,Bern\n").notes[0]
    assert edges(read(BOTH % "", edges_txt="007 7\n7 1.10\n1.10 1.1\n")) == as_set(
        [("007", 7), (7, "1.10"), ("1.10", "1.1")]
    )


MULTIPLEX = "1 0 1 1\n1 1 2 1\n1 2 3 2\n1 3 0 1\n2 2 4 1\n2 4 1 1\n3 8 9 1"


def test_a_multiplex_list_gives_the_nodes_of_the_chosen_layers(read):
    network = BASE + "network: {file: edges.txt, layers: [%s]}"
    facts = mfn.describe(read(network % "2, 1", edges_txt=MULTIPLEX))
    assert (facts["nodes"], facts["edges"]) == (5, {"A": 2, "B": 4})
    named = "from,to,layer\na,b,Bus\nb,c,Tram\n"
    assert edges(read(network % "tram, bus", edges_txt=named)) == as_set(["bc"])
    with pytest.raises(mfn.InputError, match="no layer '4'; choose from '1', '2', '3'"):
        read(network % "1, 4", edges_txt=MULTIPLEX)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("*Vertices 2\n1 a\n2 b\n*Edges\n1 2", "Pajek"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 1", "Matrix Market"),
        ("#TYPE multiplex\n#EDGES\na,b,work", r"\.mpx"),
        (b"PK\x03\x04\0\0xl/workbook.xml", r"\.xlsx"),
        ('{"nodes": [], "links": []}', "JSON"),
        ("0 1 1\n1 0 1\n1 1 0\n", "adjacency matrix"),
        (",a,b,c\na,0,1,1\nb,1,0,1\nc,1,1,0\n", "adjacency matrix"),
        ("1 2 3 4 5\n2 3\n3 4\n", "line 1: 5 cells where other rows have 2"),
        (MULTIPLEX, "layer node node"),
        ("Bern Chur\nChur Sion\nSt Gallen Bern\n", "line 3: 3 cells"),
        ("1,2\n2,\n3,1\n", "line 2: expected two nodes"),
        ("1,2\n2,NaN\n3,1\n", "line 2: 'NaN' stands where"),
        ("1,2\n#REF!,2\n3,1\n", "line 2: '#REF!' stands where"),
        ("a,#b\n#b,c\n", "would be a comment"),
        ("Network 2026\n" + rows("{} {}"), "line 1: this could be a title or an edge"),
        ("5 6\n1 2\n2 3\n3 4\n4 5\n5 1\n1 3\n", "counts of nodes and edges"),
        ("id,left,right\n1,5,6\n2,6,7\n", "Name them with 'columns'"),
        ('a,"b\nc,d\n', "line 1: a quotation mark is not closed"),
        ("graph [ node [ id ", "not valid GML"),
    ],
)
def test_what_could_be_misread_is_refused(read, text, message):
    with pytest.raises(mfn.InputError, match=message):
        read(BOTH % "", edges_txt=text)


def test_gml_and_graphml(read):
    gml = 'Creator "x"\ngraph\n[\n directed 1\n' + "".join(f" node [ id {k} ]\n" for k in range(4))
    gml += rows(" edge [ source {} target {} ]", [(0, 1), (1, 0), (0, 1), (1, 2)]) + "]"
    graphml = "\n".join(nx.generate_graphml(nx.Graph([("2", "é")])))
    scenario = read(
        BASE + "network: {A: a.GML, B: b.graphml}", a_GML=gml, b_graphml=graphml.encode("utf-16")
    )
    assert (edges(scenario), edges(scenario, 1)) == (as_set(["01", "12"]), as_set(["2é"]))
    assert mfn.describe(scenario)["nodes"] == 5 and "directions" in scenario.notes[0]


LOADS = "Bus ID,Name,MW Load,MVAR Load\n2,x,1234.5,0\n1,y,0,2.25\n3,z,8,1\n"
GERMAN = LOADS.replace(",", ";").replace(".", ",")


@pytest.mark.parametrize(
    "text",
    [
        LOADS,
        LOADS.upper().replace(",", " , "),
        "# " + LOADS,
        "Loads, 2026\n\n" + LOADS.replace("\n2,", "\n,,MW,Mvar\n2,") + ",,,\nTotal,,1242.5,3.25\n",
        LOADS.replace("1234.5", '"1,234.5"').replace("\n1,", "\n001,").replace("\n3,", "\n3.0,"),
        GERMAN.replace("1234", "1.234").replace("x", "ü").encode("cp1252"),
        GERMAN.replace(";", "\t").replace("\n", "\r\n").encode("utf-16"),
    ],
)
def test_tables_are_matched_by_id_and_add_their_nodes(read, text):
    scenario = read(TABLE % "" + "network: {A: e.txt, B: e.txt}", loads_csv=text, e_txt="1 2")
    reading = scenario._reading
    assert dict(
        zip(map(str, reading.names), zip(*reading.setting.load, strict=True), strict=True)
    ) == {"1": (0, 2.25), "2": (1234.5, 0), "3": (8, 1)}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("8,1", "-8,1", "line 4: column 'MW Load': '-8' is negative"),
        ("8,1", "8", "line 4: column 'MVAR Load': the value is missing"),
        ("8,1", "n/a,1", "line 4"),
        ("8,1", "8,5,1", "line 4: 5 cells under a header of 4"),
        ("8,1", '"8,5",1', "line 4: .* another decimal mark"),
        ("3,z", "2,z", "line 4: node '2' has a row already, on line 2"),
        ("1,y,0,2.25\n", "", "node '1' has no load"),
        ("MW Load", "MW Loads", "no column 'MW Load'; did you mean 'MW Loads'"),
    ],
)
def test_mistakes_in_a_table(read, old, new, message):
    with pytest.raises(mfn.InputError, match=message):
        read(
            TABLE % "" + "network: {A: e.txt, B: e.txt}",
            loads_csv=LOADS.replace(old, new),
            e_txt="1 2",
        )


def test_an_ambiguous_mark_needs_the_key_and_a_table_alone_means_the_global_rule(read):
    text = "Bus ID;MW Load;MVAR Load\n1;1.250;3\n"
    with pytest.raises(mfn.InputError, match=r"could be 1\.25 or 1250; add 'decimal"):
        read(TABLE % "", loads_csv=text)
    facts = mfn.describe(read(TABLE % ", decimal: comma", loads_csv=text))
    assert (facts["mean_load"]["A"], facts["redistribution"]) == (1250, "global")


def test_names_in_an_unknown_code_page_are_not_mismatched_in_silence(read):
    text = "Москва,Тверь\nТверь,Клин\n"
    assert (
        "Windows-1252 gives ids like" in read(BOTH % "", edges_txt=text.encode("cp1251")).notes[-1]
    )
    with pytest.raises(mfn.InputError, match=r"b\.txt: the file is not Unicode"):
        read(BASE + "network: {A: a.txt, B: b.txt}", a_txt=text, b_txt=text.encode("cp1251"))


def test_the_fast_reader_equals_the_plain_one_or_declines(tmp_path):
    rng, taken = random.Random(1), 0
    odd = ["007", "+7", "7.0", "NA", "", "x y", "é", "-3", "1e3", "--", "Total", "to", "0", "7 "]
    odd += [" ", '"q"', '"a,b"', '"a\tb"', '""', '"', 'a"b', '"a"b', '"7"']
    for _ in range(1500):
        form = rng.choice(["{}", "n{}", "{}00000000", '"n {}"', "{}" + "9" * 18])
        ids = [form.format(k) for k in range(1, 12)]
        separator, extra = rng.choice([",", " ", "\t", "; "]), rng.choice([[], ["0.5"], [""]])
        table = [[*rng.sample(ids, 2), *extra] for _ in range(30)]
        if rng.random() < 0.7:
            cells = rng.sample(odd, rng.choice([0, 1, 1, 1, 2]))
            rng.choice(table)[rng.randrange(3) : rng.randrange(1, 4)] = cells
        rows = map(separator.join, [["from", "to", "w"][: 2 + len(extra)], *table])
        try:
            sheet = Sheet(tmp_path, Text("\n".join(rows).encode(), False))
            layout = find_layout(sheet, False, None, None)
        except mfn.InputError:
            continue
        if fast := edge_list.read_regular(sheet, layout):
            plain = edge_list.read_any(sheet, layout, [])
            assert fast.names[fast.codes].astype(str).tolist() == plain.names[plain.codes].tolist()
            taken += 1
    assert 500 < taken < 1400  # both paths were met often


@pytest.mark.parametrize("form", ["{}", "{}000003", "bus {}"])
def test_the_fast_reader_on_many_nodes(tmp_path, form):
    rng = random.Random(1)
    ends = [[form.format(rng.randrange(1, 9000)) for _ in "uv"] for _ in range(9000)]
    sheet = Sheet(tmp_path, Text("\n".join(map(",".join, ends)).encode(), False))
    fast = edge_list.read_regular(sheet, find_layout(sheet, False, None, None))
    assert fast.names[fast.codes].astype(str).T.tolist() == ends


def test_a_large_file_gives_the_same_nodes_as_a_small_one(read, monkeypatch):
    text = rows("{} {}") + rows("{0} {0}", [(77,)])
    small = read(BOTH % "", edges_txt=text)
    monkeypatch.setattr(edge_list, "_LARGE", 0)
    large = read(BOTH % "", edges_txt=text)
    assert large._reading.names.tolist() == small._reading.names.tolist() == [1, 2, 5, 30, 77, 4000]
    assert (edges(large), large.notes) == (edges(small), small.notes)
