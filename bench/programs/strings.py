def render(rows: int) -> str:
    lines = []
    for row in range(1, rows + 1):
        line = f"row {row}:"
        for column in range(1, 9):
            line += f" {row * column}"
        lines.append(line.upper())
    return "\n".join(lines)


length = 0
for _ in range(20):
    length += len(render(6000))
print(length)
print(render(2))
