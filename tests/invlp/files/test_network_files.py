"""Networks and trips, as tables, graphs and TNTP files."""

import gzip

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest

import invlp

LINKS = "link,from,to,km,class\n1,a,b,1.5,main\n2,b,c,2,minor\n007,a,c,4,minor\n4,c,a,4,main\n"
TNTP = """<NUMBER OF ZONES> 2
<NUMBER OF NODES> 4
<FIRST THRU NODE> 3\t\t
<NUMBER OF LINKS> 4
<ORIGINAL HEADER>~ \tInit node \tTerm node \tCapacity
<END OF METADATA>

~ \tInit node \tTerm node \tCapacity \tLength \tFree Flow Time \tB\tPower\tSpeed\tToll \tType\t;
\t1\t3\t9000\t5.5\t1.125\t0.15\t4\t0\t0\t1\t;
\t3\t4\t9000\t2\t3\t0.15\t4\t0\t0\t1\t;
\t3\t4\t9000\t3\t2\t0.15\t4\t0\t0\t1\t;
\t4\t2\t9000\t1e1\t0\t0.15\t4\t0\t0\t1;
"""


@pytest.fixture
def file(tmp_path):
    def write(content, name="table.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


def links_of(model):
    return {e.name: (e.from_, e.to, e.attributes) for e in model.spec.network.links}


@pytest.fixture
def trips(file):
    """The routes or nodes that are read from some data."""

    def read(data, links=LINKS):
        fit = invlp.fit(invlp.Network(file(links, "links.csv")))
        added = fit.tell(file(data) if isinstance(data, str | bytes) else data).experiments
        return [each.route or tuple(each.nodes) for each in added]

    return read


def test_numbers_become_attributes_and_words_do_on_request(file):
    plain = invlp.Network(file(LINKS))
    assert links_of(plain)["007"] == ("a", "c", {"km": 4})
    assert "'class'" in plain.warnings[0].message
    split = invlp.Network(file(LINKS), attributes=["class"])
    assert list(split.spec.criteria) == ["class=main", "class=minor"]
    assert (links_of(split)["2"][2], split.spec.network.links[1].length) == ({"class=minor": 2}, 2)
    european = "Roads\n\n" + LINKS.replace(",", ";").replace(".", ",").replace("from", "From Node")
    frame = pd.read_csv(file(LINKS), dtype={"link": str})
    frame.to_excel(book := file("", "links.xlsx"), index=False)
    for same in (frame, pl.DataFrame(frame.to_dict("list")), book, file(european, "eu.csv")):
        assert links_of(invlp.Network(same)) == links_of(plain)
    assert links_of(invlp.Model(file(LINKS))) == links_of(plain)


def test_turns_and_nodes_come_from_tables(file):
    turns, nodes = file("from,to,left\n1,2,1\n", "t.csv"), file("id,lon,lat\na,8,50\n", "n.csv")
    model = invlp.Network(file(LINKS), turns, nodes, zones=["a"], known={"km": 1}, name="x")
    network = model.spec.network.model_dump()
    assert network["turns"] == [{"from": "1", "to": "2", "attributes": {"left": 1}}]
    assert (network["nodes"], network["zones"]) == ({"a": [8, 50]}, ["a"])
    assert invlp.Network(network["links"], network["turns"], network["nodes"]).spec.criteria == {
        "km": {},
        "left": {},
    }


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("a,b\n1,2\n", {}, "'from' is not among 'a', 'b'"),
        ("from,to\n", {}, "no rows"),
        ("from,to,km\na,,1\n", {}, "row 2, column 'to': the cell is empty"),
        ("from,to,km\na,b,1\nb,c,2\nc,a,far\n", {}, "row 4, column 'km'"),
        ("from,to,km\na,b,1,5\n", {}, "row 2: it has more cells"),
        (LINKS, {"attributes": ["kms"]}, "did you mean 'km'"),
        (LINKS, {"attributes": "km"}, "a list of names"),
        (LINKS, {"zones": ["q"]}, "no node 'q'"),
        (TNTP.replace("LINKS> 4", "LINKS> 5"), {}, "announces 5 links, and has 4"),
    ],
)
def test_a_bad_table_of_links_is_named(file, text, options, words):
    with pytest.raises(invlp.BadInput, match=words):
        invlp.Network(file(text), **options)


def test_a_tntp_file_has_zones_parallel_links_and_nodes(file):
    nodes = file("Node\tX\tY\t;\n1\t-96.7\t43.5\t;\n", "x_node.tntp")
    model = invlp.Network(file(TNTP, "x_net.tntp"), nodes=nodes)
    assert list(links_of(model)) == ["1-3", "3-4", "3-4-2", "4-2"]
    assert links_of(model)["1-3"] == ("1", "3", {"length": 5.5, "free_flow_time": 1.125})
    assert (model.spec.network.zones, model.spec.network.nodes) == (
        ["1", "2"],
        {"1": [-96.7, 43.5]},
    )
    packed = file(gzip.compress(TNTP.replace("\n", "\r\n").encode()), "x.tntp.gz")
    assert invlp.fit(packed, {"nodes": [1, 3, 4, 2]}).experiments[0].nodes == ["1", "3", "4", "2"]


def test_a_graph_without_directions_has_links_both_ways():
    graph = nx.grid_2d_graph(2, 2)
    nx.set_edge_attributes(graph, 2, "weight")
    nx.set_node_attributes(graph, {node: np.array(node) for node in graph}, "pos")
    fit = invlp.fit(graph, [{"nodes": [(0, 0), (0, 1), (1, 1)]}] * 3)
    assert (len(fit.links), list(fit.cost), fit.spec.network.nodes["(0, 1)"]) == (
        8,
        ["weight"],
        [0, 1],
    )
    assert fit.predict(origin=(0, 0), destination=(1, 1)).nodes[1] == "(0, 1)"


def test_a_graph_as_osmnx_makes_it():
    graph = nx.MultiDiGraph(crs="epsg:4326")
    graph.add_nodes_from([(10**10, {"x": 8.1, "y": 50.0}), (2, {"x": 8.2, "y": 50.1})])
    street = {"osmid": [5, 6], "name": "High Street", "lanes": "2", "oneway": False}
    graph.add_edge(10**10, 2, length=np.float64(80), highway=["tertiary", "primary"], **street)
    graph.add_edge(10**10, 2, length=95.5, highway="residential", geometry=object(), **street)
    expected = {
        f"{10**10}-2-{k}": (f"{10**10}", "2", {"length": m}) for k, m in enumerate((80, 95.5))
    }
    assert links_of(invlp.Network(graph)) == expected
    edges = nx.to_pandas_edgelist(graph, "u", "v", edge_key="key").set_index(["u", "v", "key"])
    assert links_of(invlp.Network(edges)) == expected
    by_kind = invlp.Network(graph, attributes=["highway"])
    assert list(by_kind.spec.criteria) == ["highway=primary", "highway=residential"]


@pytest.mark.parametrize(
    "data",
    [
        "route\n1 2\n007\n",
        "route\n1,2\n007\n",
        "Route\r\n1;2\r\n007\r\n",
        'trip,route\nx,"1, 2"\ny,007\n',
        "trip;links\nx;1 -> 2\ny;007\n",
        ",route\n0,\"['1', '2']\"\n1,['007']\n",
        'id\troute\n1\t[1 2]\n2\t["007"]\n',
        "trip,link\nx,1\ny,007\nx,2\n",
        "trip,step,route\nx,10,2\nx,9,1\ny,1,007\n",
        "route,link\nx,1\nx,2\ny,007\n",
        [{"route": [1, 2]}, {"route": ["007"]}],
        [{"route": "1 2"}, {"route": "007"}],
        {"route": ["1 2", "007"]},
        {"route": [["1", "2"], ["007"]]},
        {"trip": [1, 1, 2], "route": ["1", "2", "007"]},
        pd.DataFrame({"route": [np.array([1, 2]), ["007"]]}),
        pl.DataFrame({"route": [["1", "2"], ["007"]]}),
    ],
)
def test_trips_in_any_layout(trips, data):
    assert trips(data) == [["1", "2"], ["007"]]


def test_trips_by_nodes(trips):
    assert trips("nodes\na-b-c\n") == trips("trip,node\n1,a\n1,b\n1,c\n") == [("a", "b", "c")]
    assert trips({"route": [1, 2]}) == [["1", "2"]]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("route\n1 2\n1 9\n", "row 3: route: the network has no link '9'"),
        ("route\n1 2\n\n2 1\n", "row 4: there is a gap after step 1"),
        ("trip,route\n1,\n", "row 2, column 'route': the cell is empty"),
        ("link\n1\n2\n", "a column 'trip'"),
        ("trip,step,link\nx,1,1\nx,1,2\n", "has step 1 twice"),
        ("way\n1 2\n", "needs a column 'route' or 'nodes'"),
        ("route,date\n1 2,01/02/2024\n", "day or the month"),
    ],
)
def test_a_bad_table_of_trips_is_named(trips, text, words):
    with pytest.raises(invlp.BadInput, match=words):
        trips(text)


def test_written_trips_are_read_again_whatever_their_names(file):
    names = ["High St, west", "=1+1", "a b"]
    links = [{"name": name, "from": k, "to": k + 1} for k, name in enumerate(names)]
    fit = invlp.fit(invlp.Network(links))
    fit.tell(route=names, label="=x", observed_at="2024-03-01T10:00:00Z")
    fit.tell(nodes=[1, 2])
    fit.tell(route=["=1+1"])
    again = invlp.fit(invlp.Network(links), file(fit.experiments_csv()))
    assert again.experiments_csv() == fit.experiments_csv()
    assert (b",=" in fit.experiments_csv(), again.notes) == (False, [])
    asked = fit.predict_many(file(fit.experiments_csv()))
    assert [each.route for each in asked] == [names, ["=1+1"], ["=1+1"]]
