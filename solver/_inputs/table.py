"""A grid of cells, from a text file, a workbook or pandas, as edges or as demands."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

from .._errors import InputError
from .capacities import CAPACITY_NAMES, heading
from .draft import DemandRows, Draft
from .names import Names, folded
from .numbers import Notation, decimal_marks, is_blank, is_number
from .wording import at, count, listing, option, quote

_END_NAMES = (
    *(("source", name) for name in ("target", "sink", "destination", "dest")),
    *(("src", name) for name in ("dst", "dest", "tgt")),
    ("origin", "destination"),
    ("origin", "dest"),
    ("from", "to"),
    ("bus0", "bus1"),
    ("tail", "head"),
    ("init", "term"),
    ("node1", "node2"),
    ("nodea", "nodeb"),
    ("u", "v"),
    ("o", "d"),
    ("start", "end"),
    ("s", "t"),
    ("i", "j"),
)
_DECORATION = re.compile(r"^(?:node|bus|zone)(?=..)|(?<=.)(?:(?:node|bus|zone)(?:id)?|id)$")
AMOUNT_NAMES = ("amount", "demand", "demands", "demandvalue", "trips", "volume", "traffic", "flow", "value")
_QUANTITY_NAMES = {*CAPACITY_NAMES, *AMOUNT_NAMES}
_TOTALS = {"total", "totals", "sum", "grandtotal", "subtotal"}
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")

TITLE_ROWS = 30
"""A header is sought in this many rows from the top."""


@dataclass
class Table:
    """Rows that are not empty, each with its line. They may differ in length."""

    origin: str
    rows: list[list[Any]]
    lines: list[int]
    unit: str = "line"
    notation: Notation = Notation.PLAIN
    typed: bool = True
    """True for a file. False for a DataFrame, whose first row is its header and whose cells are nodes."""
    notes: list[str] = field(default_factory=list)

    def place(self, row: int) -> str:
        return at(self.origin, self.lines[row], self.unit)


@dataclass
class _Layout:
    header: list[Hashable]
    start: int
    """The first row of data."""
    ends: tuple[int, int]
    named: bool
    """Whether the header is the table's own."""


def named_ends(row: Sequence[object]) -> tuple[int, int] | None:
    """The two columns that hold nodes, if `row` is a header that names them."""
    headings = [heading(cell) if isinstance(cell, str) else "" for cell in row]
    for names in (headings, [_DECORATION.sub("", name) for name in headings]):
        for first, second in _END_NAMES:
            if first in names and second in names:
                return names.index(first), names.index(second)
    return None


def _filled(row: Sequence[object]) -> int:
    return sum(not is_blank(cell) for cell in row)


def _width(row: Sequence[object]) -> int:
    return next((i + 1 for i in reversed(range(len(row))) if not is_blank(row[i])), 0)


def _is_header(table: Table, row: int, ends: tuple[int, int]) -> bool:
    """Whether a row such as "s t" or "source sink 5" names columns, rather than being an edge."""
    cells = table.rows[row]
    if any(is_number(cell) for cell in cells):
        return False
    if any(heading(cell) in _QUANTITY_NAMES for cell in cells):
        return True
    own = [cells[i] for i in ends]
    others = (other for number, other in enumerate(table.rows) if number != row)
    return not any(i < len(other) and other[i] in own and other != cells for other in others for i in ends)


def _layout(table: Table, ends: tuple[int, int] | None = None) -> _Layout:
    rows = table.rows
    if not table.typed:
        if len(rows[0]) < 2:
            raise InputError(f"{table.origin} needs two columns of nodes.")
        found = ends or named_ends(rows[0])
        return _Layout(rows[0], 1, found or _first_two(table, 0), True)
    for number, row in enumerate(rows[:TITLE_ROWS]):
        found = named_ends(row)
        if found and _is_header(table, number, found):
            return _Layout(row[: _width(row)], number + 1, found, True)
    top = next((number for number, row in enumerate(rows[:TITLE_ROWS]) if _filled(row) > 1), None)
    if top is None:
        raise InputError(
            f"{table.origin} is in no known format. As a table it needs two nodes in each row, such as "
            "'source,target,capacity'. SNDlib, TNTP, GraphML, GML, node-link JSON and DIMACS are read too."
        )
    first, below = rows[top], rows[top + 1 : top + TITLE_ROWS]
    words_over_numbers = any(
        not is_blank(cell)
        and not is_number(cell)
        and all(i < len(row) and is_number(row[i]) for row in below)
        for i, cell in enumerate(first)
    )
    names_quantity = any(heading(cell) in _QUANTITY_NAMES for cell in first[2:])
    all_words = not any(map(is_number, first))
    joins_others = any(cell in row[:2] for row in rows[top + 1 :] for cell in first[:2])
    if all_words and (names_quantity or (below and words_over_numbers and not joins_others)):
        return _Layout(first[: _width(first)], top + 1, _first_two(table, top), True)
    for number in range(top):
        table.notes.append(f"{table.place(number)} is taken as a title: {quote(table.rows[number][0])}.")
    width = max(_width(first), min(3, max(map(_width, rows[top:]))))
    return _Layout([f"column {i + 1}" for i in range(width)], top, (0, 1), False)


def _first_two(table: Table, row: int) -> tuple[int, int]:
    """The ends under a header that has no usual names for them."""
    header = table.rows[row][: _width(table.rows[row])]
    unsure = any(heading(cell) in {*_QUANTITY_NAMES, "id", "name", ""} for cell in header[:2])
    if len(header) > 3 or unsure:
        raise InputError(
            f"{table.place(row) if table.typed else table.origin}: cannot tell which of the columns "
            f"{listing(header)} hold the two nodes. Name them 'source' and 'target'."
        )
    table.notes.append(f"{table.origin}: the columns {listing(header[:2])} are taken as the two nodes.")
    return 0, 1


def _body(table: Table, layout: _Layout) -> tuple[list[list[Any]], list[int]]:
    """The columns of data, all of one length, and each row's line."""
    width = len(layout.header)
    first, second = layout.ends
    header = table.rows[layout.start - 1][:width] if layout.named and table.typed else None
    rows, lines = [], []
    for number in range(layout.start, len(table.rows)):
        row = table.rows[number]
        if len(row) != width:
            if _width(row) > width:
                raise InputError(
                    f"{table.place(number)}: {count(_width(row), 'field')}, where the first row has {width}. "
                    "Put a name or a number in quotes if it holds the separator."
                )
            row = row[:width] + [None] * (width - len(row))
        if is_blank(row[first]) or is_blank(row[second]):
            if not _filled(row):
                continue
            if number == len(table.rows) - 1 and any(heading(cell) in _TOTALS for cell in row):
                table.notes.append(f"{table.place(number)} is a total, and is left out.")
                continue
            shown = listing(cell for cell in row if not is_blank(cell))
            raise InputError(f"{table.place(number)}: a node is missing in {shown}. Each row needs two.")
        if row != header:
            rows.append(row)
            lines.append(table.lines[number])
    return [[row[i] for row in rows] for i in range(width)], lines


def _notation(table: Table, columns: Sequence[Sequence[object]]) -> Notation:
    """Where separators leave the decimal mark open, the table's other numbers may settle it."""
    if table.notation is Notation.PLAIN and not any("," in str(cell) for cell in chain(*columns)):
        return table.notation
    marks = decimal_marks(chain(*columns))
    if marks == {","}:
        return Notation.COMMA
    return Notation.POINT if marks == {"."} else table.notation


def _node_names(table: Table, sources: list[Any], targets: list[Any]) -> dict[Any, Hashable]:
    """The node for each cell. In a file, names are integers if all of them are, and else text."""
    try:
        cells = dict.fromkeys(chain(sources, targets))
    except TypeError:
        raise InputError(f"{table.origin}: a node is a name, a number or a tuple, never a list.") from None
    if not table.typed:
        return {cell: cell for cell in cells}
    texts = {cell: " ".join(str(cell).split()) for cell in cells}
    if all(map(_INTEGER.fullmatch, texts.values())):
        return {cell: int(text) for cell, text in texts.items()}
    seen: dict[str, str] = {}
    for text in texts.values():
        other = seen.setdefault(re.sub(r"^0*(\d+)(?:\.0+)?$", r"\1", folded(text)[:200]), text)
        if other != text:
            table.notes.append(
                f"{quote(other)} and {quote(text)} are two nodes. If they are one, spell them alike."
            )
            break
    return dict(texts)


def edge_draft(table: Table, ends: tuple[int, int] | None = None) -> Draft:
    """The table's rows as edges."""
    if table.typed and (top := _matrix_top(table, None)) is not None:
        raise InputError(
            f"{table.place(top)}: this is a matrix. A network needs one edge a row, such as "
            f"'source,target,capacity'. A matrix of demands goes in {option('demands')}."
        )
    layout = _layout(table, ends)
    columns, lines = _body(table, layout)
    sources, targets = (columns[i] for i in layout.ends)
    nodes = _node_names(table, sources, targets)
    others = [i for i in range(len(columns)) if i not in layout.ends]
    draft = Draft(
        origin=table.origin,
        sources=[nodes[cell] for cell in sources],
        targets=[nodes[cell] for cell in targets],
        lines=lines,
        unit=table.unit,
        notation=_notation(table, [columns[i] for i in others]),
        notes=table.notes,
    )
    for i in others:
        name = layout.header[i]
        if is_blank(name):
            name = f"column {i + 1}"
        elif name in draft.attributes:
            name = f"{name} (column {i + 1})"
        draft.set_column(name, columns[i])
        if others == [2] and (not layout.named or any(is_number(cell) for cell in columns[i])):
            draft.fallback = name
            draft.capacity = None if layout.named or all(map(is_blank, columns[i])) else name
    if not layout.named and len(columns) > 3:
        table.notes.append(f"{table.origin} has no header, so its first two columns are taken as the nodes.")
    return draft


def holds_demands(table: Table) -> bool:
    """Whether a table looks like demands, rather than like edges."""
    if _matrix_top(table, None) is not None:
        return True
    for row in table.rows[:TITLE_ROWS]:
        if ends := named_ends(row):
            headings = {heading(cell) for cell in row}
            if headings & (set(CAPACITY_NAMES) - {"weight"}):
                return False
            return bool(headings & set(AMOUNT_NAMES)) or heading(row[ends[1]]) in ("sink", "d", "destination")
    return False


def demand_rows(table: Table, names: Names) -> DemandRows:
    """The table as demands: one a row, or a matrix from row to column."""
    top = _matrix_top(table, names)
    if top is not None:
        return _matrix_rows(table, top)
    if table.typed and _is_bare_matrix(table, names):
        return _bare_matrix_rows(table, names)
    layout = _layout(table)
    columns, lines = _body(table, layout)
    others = {i: heading(name) for i, name in enumerate(layout.header) if i not in layout.ends}
    amount, weight = _amount_and_weight(table, layout, others, columns)
    if amount is None:
        table.notes.append(f"{table.origin} has no amounts, so each demand is 1.")
    return DemandRows(
        origin=table.origin,
        sources=columns[layout.ends[0]],
        targets=columns[layout.ends[1]],
        amounts=[1.0] * len(lines) if amount is None else columns[amount],
        weights=None if weight is None else columns[weight],
        lines=lines,
        unit=table.unit,
        notation=_notation(table, [columns[i] for i in others]),
        notes=table.notes,
        typed=table.typed,
    )


def _amount_and_weight(
    table: Table, layout: _Layout, others: dict[int, str], columns: list[list[Any]]
) -> tuple[int | None, int | None]:
    if not layout.named or layout.header == list(range(len(columns))):
        if len(others) > 2:
            raise InputError(
                f"{table.origin}: without a header the columns are source, sink, amount and weight, "
                f"but there are {len(columns)}. A matrix needs the nodes along its top and down its side."
            )
        if len(others) == 2:
            table.notes.append(f"{table.origin} has no header: read as source, sink, amount and weight.")
        return 2 if others else None, 3 if len(others) == 2 else None
    weight = next((i for i, name in others.items() if name in ("weight", "weights")), None)
    named = next((found for key in AMOUNT_NAMES if (found := [i for i in others if others[i] == key])), [])
    rest = [i for i, name in others.items() if i != weight and name not in ("", "id", "name", "index")]
    candidates = named or [i for i in rest if others.keys() == {2} or any(map(is_number, columns[i]))]
    if len(candidates) > 1:
        raise InputError(
            f"{table.origin}: {listing(layout.header[i] for i in candidates)} could each be the amount. "
            "Name just one of them 'amount'."
        )
    return next(iter(candidates), None), weight


def _matrix_top(table: Table, names: Names | None) -> int | None:
    """The row that lists the sinks, if the table is a matrix with nodes along its top and down its side."""
    top = next((number for number, row in enumerate(table.rows[:TITLE_ROWS]) if _filled(row) > 1), None)
    if top is None or top + 1 == len(table.rows):
        return None
    header = table.rows[top][: _width(table.rows[top])]
    side = [row[0] for row in table.rows[top + 1 :]]
    corner, sinks = header[0], header[1:]
    if names is None:
        same = [folded(str(cell)) for cell in sinks] == [folded(str(cell)) for cell in side]
        return top if same and len(sinks) > (1 if is_blank(corner) else 3) else None
    if [folded(str(cell)) for cell in header] == [folded(str(cell)) for cell in side] and all(
        _width(row) == len(header) + 1 for row in table.rows[top + 1 :]
    ):
        table.rows[top] = [None, *header]  # R, and anything aligned with spaces, writes no corner.
        return top
    if not is_blank(corner) and names.get(corner, typed=table.typed) is not None:
        return None
    known = sum(names.get(cell, typed=table.typed) is not None for cell in sinks)
    if is_blank(corner):
        return top if known and (known == len(sinks) or not named_ends(header)) else None
    if not table.typed or named_ends(header):
        return None
    same = {folded(str(cell)) for cell in sinks} == {folded(str(cell)) for cell in side}
    # Otherwise "typo,b,3" on the first row would pass for a corner and two sinks.
    return top if same or (2 * known > len(sinks) and len(sinks) > 3) else None


def _matrix_rows(table: Table, top: int) -> DemandRows:
    sinks = table.rows[top][1 : _width(table.rows[top])]
    rows = DemandRows(origin=table.origin, unit=table.unit, typed=table.typed, notes=table.notes)
    for number in range(top + 1, len(table.rows)):
        source, *cells = table.rows[number]
        if _width(cells) > len(sinks) or (len(cells) < len(sinks) and table.unit == "line"):
            raise InputError(
                f"{table.place(number)}: {count(len(cells), 'amount')} for {count(len(sinks), 'sink')}. "
                "Write 0 where there is no demand."
            )
        for sink, cell in zip(sinks, cells, strict=False):
            if not is_blank(cell) and cell not in ("-", "–"):
                rows.add(source, sink, cell, table.lines[number])
    rows.notation = table.notation
    return rows


def _is_bare_matrix(table: Table, names: Names) -> bool:
    """Whether the table is n × n numbers with 0 down the diagonal, which rows of demands hardly are."""
    size = len(names.nodes)
    return (
        len(table.rows) == size > 1
        and all(_width(row) == size and all(map(is_number, row)) for row in table.rows)
        and (size > 4 or not any(str(row[i]).strip("0.,") for i, row in enumerate(table.rows)))
    )


def _bare_matrix_rows(table: Table, names: Names) -> DemandRows:
    labels = list(names.labels)
    if all(isinstance(node, int) for node in names.nodes):
        labels.sort(key=int)
    table.notes.append(f"{table.origin} names no nodes, so its rows and columns are {listing(labels)}.")
    table.rows = [[None, *labels], *([label, *row] for label, row in zip(labels, table.rows, strict=True))]
    table.lines = [0, *table.lines]
    return _matrix_rows(table, 0)
