"""What a part of the benchmark found, and its layout as text."""

from dataclasses import dataclass, field

Cell = str | int | float
Row = dict[str, Cell]


@dataclass
class Report:
    tables: dict[str, list[Row]] = field(default_factory=dict)
    text: str = ""
    errors: list[str] = field(default_factory=list)

    def render(self) -> str:
        blocks = [f"{title}\n{render_table(rows)}" for title, rows in self.tables.items() if rows]
        if self.text:
            blocks.append(self.text.rstrip())
        return "\n\n".join(blocks)


def render_cell(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell:.2f}"
    return f"{cell:,}" if isinstance(cell, int) else cell


def render_table(rows: list[Row]) -> str:
    """The first row names the columns; later rows may leave some out."""
    columns = list(rows[0])
    lines = [columns] + [[render_cell(row.get(column, "")) for column in columns] for row in rows]
    widths = [max(map(len, cells)) for cells in zip(*lines)]
    return "\n".join(
        "  ".join(["", line[0].ljust(widths[0]), *map(str.rjust, line[1:], widths[1:])]).rstrip()
        for line in lines
    )
