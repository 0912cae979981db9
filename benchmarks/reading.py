"""Whether reading grows linearly: Anaheim's road network, against a file that holds ten copies of it.

    python benchmarks/reading.py [--copies N] [--repeats N]

Each format gets the same links, and the same trips where it can hold them. It exits with 1 if the time
of any grows by more than `SLACK` times its number of copies.
"""

import argparse
import json
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from itertools import groupby
from pathlib import Path

import networkx as nx
import openpyxl

import solver

ANAHEIM = Path(__file__).resolve().parents[2] / "shared" / "data" / "tntp" / "Anaheim_net.tntp"

SLACK = 2
"""Room for caches and the garbage collector. Quadratic growth would need as much as there are copies."""

Rows = list[tuple[int, int, float]]


def copied(copies: int) -> tuple[Rows, Rows]:
    """Anaheim's arcs and trips as its files list them, each copy on nodes of its own."""
    problem = solver.read(ANAHEIM)
    fields = (line.split() for line in ANAHEIM.read_text().splitlines())
    arcs = [(int(row[0]), int(row[1]), float(row[2])) for row in fields if row and row[0].isdigit()]
    trips = [demand[:3] for demand in problem.demands]
    shifts = range(0, copies * len(problem.nodes), len(problem.nodes))
    arcs, trips = ([(u + by, v + by, x) for by in shifts for u, v, x in rows] for rows in (arcs, trips))
    return arcs, trips


def lines(pattern: str, rows: Rows) -> str:
    return "".join(pattern.format(*row) + "\n" for row in rows)


def graph(arcs: Rows) -> nx.DiGraph:
    network = nx.DiGraph()
    network.add_weighted_edges_from(arcs, "capacity")
    return network


def tntp(path: Path, arcs: Rows, trips: Rows) -> None:
    path.write_text("<END OF METADATA>\n" + lines("\t{}\t{}\t{}\t5280\t1.09\t0.15\t4\t4842\t0\t1\t;", arcs))
    origins = groupby(trips, lambda trip: trip[0])
    blocks = (f"Origin {origin}\n" + lines("{1} : {2};", list(rows)) for origin, rows in origins)
    path.with_name(path.name.replace("_net", "_trips")).write_text("".join(blocks))


def sndlib(path: Path, arcs: Rows, trips: Rows) -> None:
    links = lines("L{0}_{1} ( {0} {1} ) {2} 0 0 0 ( )", arcs)
    path.write_text(f"LINKS (\n{links})\nDEMANDS (\n{lines('D ( {} {} ) 1 {} UNLIMITED', trips)})\n")


def sndlib_xml(path: Path, arcs: Rows, trips: Rows) -> None:
    ends = "<source>{}</source><target>{}</target>"
    links = lines(
        f"<link>{ends}<preInstalledModule><capacity>{{}}</capacity></preInstalledModule></link>", arcs
    )
    demands = lines(f"<demand>{ends}<demandValue>{{}}</demandValue></demand>", trips)
    structure = f"<networkStructure><links>{links}</links></networkStructure>"
    path.write_text(f"<network>{structure}<demands>{demands}</demands></network>")


def node_link(path: Path, arcs: Rows, trips: Rows) -> None:
    links = [{"source": u, "target": v, "capacity": capacity} for u, v, capacity in arcs]
    path.write_text(json.dumps({"directed": True, "links": links, "graph": {"demands": trips}}))


def xlsx(path: Path, arcs: Rows, trips: Rows) -> None:
    book = openpyxl.Workbook(write_only=True)
    for title, quantity, rows in (("Links", "capacity", arcs), ("Demands", "amount", trips)):
        sheet = book.create_sheet(title)
        for row in [("source", "target", quantity), *rows]:
            sheet.append(row)
    book.save(path)


def dimacs(path: Path, arcs: Rows, _trips: Rows) -> None:
    header = f"p max {max(max(arc[:2]) for arc in arcs)} {len(arcs)}\nn 1 s\nn 2 t\n"
    path.write_text(header + lines("a {} {} {}", arcs))


WRITERS: dict[str, Callable[[Path, Rows, Rows], object]] = {
    "TNTP": tntp,
    "SNDlib": sndlib,
    "SNDlib XML": sndlib_xml,
    "GraphML": lambda path, arcs, _: nx.write_graphml(graph(arcs), path),
    "GML": lambda path, arcs, _: nx.write_gml(graph(arcs), path),
    "node-link JSON": node_link,
    "CSV": lambda path, arcs, _: path.write_text("source,target,capacity\n" + lines("{},{},{}", arcs)),
    "edge list": lambda path, arcs, _: path.write_text(lines("{} {} {}", arcs)),
    "xlsx": xlsx,
    "DIMACS": dimacs,
}


def seconds(path: Path) -> float:
    began = time.process_time()
    solver.read(path)
    return time.process_time() - began


def edges_and_memory(path: Path) -> tuple[int, int]:
    tracemalloc.start()
    try:
        return len(solver.read(path).edges), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--copies", type=int, default=10)
    parser.add_argument("--repeats", type=int, default=5)
    arguments = parser.parse_args()
    if not ANAHEIM.exists():
        parser.error(f"there is no {ANAHEIM}")
    copies, worst = arguments.copies, 0.0
    contents = copied(1), copied(copies)
    print(
        f"| Format | Anaheim, ms | {copies} copies, ms | Time, ratio | Peak memory, ratio |\n"
        + "|---" * 5
        + "|"
    )
    with tempfile.TemporaryDirectory() as folder:
        paths = Path(folder, "one_net.txt"), Path(folder, "many_net.txt")
        for name, write in WRITERS.items():
            for path, content in zip(paths, contents, strict=True):
                write(path, *content)
            rounds = [[seconds(path) for path in paths] for _ in range(arguments.repeats)]
            short, long = map(min, zip(*rounds, strict=True))
            (few, little), (many, much) = map(edges_and_memory, paths)
            if many != copies * few:
                raise SystemExit(f"{name}: {many} edges were read, and not {copies} × {few}.")
            worst = max(worst, long / short)
            cells = (f"{each:.1f}" for each in (1e3 * short, 1e3 * long, long / short, much / little))
            print(f"| {name} | {' | '.join(cells)} |")
    return int(worst > SLACK * copies)


if __name__ == "__main__":
    sys.exit(main())
