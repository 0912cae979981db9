"""One small network in every text format."""

CAPACITIES = {("Zürich", "Genève"): 1250.5, ("Genève", "Bern"): 20000.0, ("Bern", "Zürich"): 3.0}
NUMBERED = {(1, 2): 1250.5, (2, 3): 20000.0, (3, 1): 3.0}

CSV = "source,target,capacity\nZürich,Genève,1250.5\nGenève,Bern,20000\nBern,Zürich,3\n"

EDGE_LIST = "# lines\nZürich Genève 1250.5\nGenève Bern 20000\nBern Zürich 3\n"

NETWORKX_LIST = """\
Zürich Genève {'capacity': 1250.5}
Genève Bern {'capacity': 20000, 'colour': 'red'}
Bern Zürich {'capacity': np.float64(3.0)}
"""

SNDLIB = """\
?SNDlib native format; type: network; version: 1.0
# a comment ( with a bracket
META (
  granularity = 6month
)
NODES (
  Zürich ( 8.54 47.37 )
  Genève ( 6.14 46.20 )
  Bern ( 7.45 46.95 )
)
LINKS (
  L1 ( Zürich Genève ) 1250.5 0.00 0.00 0.00 ( )
  L2 ( Genève Bern ) 0.00 0.00 0.00 0.00 ( 80000.0 9.0 20000.0 4.0 )
  L3 ( Bern Zürich ) 3.00 0.00 0.00 0.00 ( 1.0 1.0 )
)
DEMANDS (
  D1 ( Zürich Bern ) 1 7.00 UNLIMITED
  D2 ( Bern Genève ) 1 2.00 4
)
ADMISSIBLE_PATHS (
  D1 (
    P_0 ( L1 L2 )
  )
)
"""

SNDLIB_XML = """\
<?xml version="1.0" encoding="ISO-8859-1"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
 <networkStructure>
  <nodes coordinatesType="geographical">
   <node id="Zürich"><coordinates><x>8.54</x><y>47.37</y></coordinates></node>
   <node id="Genève"><coordinates><x>6.14</x><y>46.20</y></coordinates></node>
   <node id="Bern"><coordinates><x>7.45</x><y>46.95</y></coordinates></node>
  </nodes>
  <links>
   <link id="L1"><source>Zürich</source><target>Genève</target>
    <preInstalledModule><capacity>1250.5</capacity><cost>0</cost></preInstalledModule></link>
   <link id="L2"><source>Genève</source><target>Bern</target><additionalModules>
    <addModule><capacity>80000.0</capacity><cost>9</cost></addModule>
    <addModule><capacity>20000.0</capacity><cost>4</cost></addModule></additionalModules></link>
   <link id="L3"><source>Bern</source><target>Zürich</target>
    <preInstalledModule><capacity>3</capacity><cost>0</cost></preInstalledModule></link>
  </links>
 </networkStructure>
 <demands>
  <demand id="D1"><source>Zürich</source><target>Bern</target><demandValue>7</demandValue></demand>
  <demand id="D2"><source>Bern</source><target>Genève</target><demandValue>2</demandValue></demand>
 </demands>
</network>
"""

GRAPHML = """\
<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
 <key id="d0" for="node" attr.name="label" attr.type="string"/>
 <key id="d1" for="edge" attr.name="Bandwidth" attr.type="string"><default>3</default></key>
 <graph edgedefault="undirected">
  <node id="n0"><data key="d0">Zürich</data></node>
  <node id="n1"><data key="d0">Genève</data></node>
  <node id="n2"><data key="d0">Bern</data></node>
  <edge id="0" source="n0" target="n1"><data key="d1">1250.5</data></edge>
  <edge id="0" source="n1" target="n2"><data key="d1">20000</data></edge>
  <edge source="n2" target="n0"/>
 </graph>
</graphml>
"""

GML = """\
graph [
  node [ id 0 label "Zürich" Longitude 8.54 Latitude 47.37 ]
  node [ id 1 label "Gen&#232;ve" Longitude 6.14 Latitude 46.20 ]
  node [ id 2 label "Bern" ]
  edge [ source 0 target 1 LinkSpeedRaw 1250.5 ]
  edge [ source 1 target 2 LinkSpeedRaw 1e+04 ]
  edge [ source 2 target 1 LinkSpeedRaw 10000 ]
  edge [ source 2 target 0 LinkSpeedRaw 3 ]
]
"""

NODE_LINK = """\
{"directed": false, "graph": {"demands": {"0": {"2": 7}, "2": {"1": 2}}},
 "nodes": [{"id": 0, "name": "Zürich", "pos": [8.54, 47.37]}, {"id": 1, "name": "Genève"},
           {"id": 2, "name": "Bern"}],
 "links": [{"source": 0, "target": 1, "cap": 1250.5},
           {"source": 1, "target": 2, "cap": 20000},
           {"source": 2, "target": 0, "cap": "3"}]}
"""

TNTP = """\
<NUMBER OF ZONES> 3
<NUMBER OF NODES> 3
<FIRST THRU NODE> 1
<NUMBER OF LINKS> 4
<END OF METADATA>

~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\t;
\t1\t2\t1250.5\t6\t6\t;
\t2\t3\t15000\t\t4;
 3 2 5000 4 4
\t3\t1\t3\t5\t5\t; ~ a lane
"""

TNTP_TRIPS = """\
<NUMBER OF ZONES> 3
<TOTAL OD FLOW> 9.0
<END OF METADATA>

Origin \t1
    1 :      0.0;     2 :    0.0;     3 :    7.0;
Origin 3
2:2.0
"""

TNTP_NODES = "Node\tX\tY\t;\n1\t0\t0\t;\n2\t10\t0\t;\n3\t5\t8\t;\n"

DIMACS = "c a triangle\np max 3 3\nn 1 s\nn 3 t\na 1 2 1250.5\na 2 3 20000\na 3 1 3\n"

SAMPLES = {
    "csv": (CSV, CAPACITIES),
    "edge-list": (EDGE_LIST, CAPACITIES),
    "networkx-list": (NETWORKX_LIST, CAPACITIES),
    "sndlib": (SNDLIB, CAPACITIES),
    "sndlib-xml": (SNDLIB_XML, CAPACITIES),
    "graphml": (GRAPHML, CAPACITIES),
    "gml": (GML, CAPACITIES),
    "node-link": (NODE_LINK, CAPACITIES),
    "tntp": (TNTP, NUMBERED),
    "dimacs": (DIMACS, NUMBERED),
}
