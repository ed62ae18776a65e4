def escape_time(cr: float, ci: float) -> int:
    zr = 0.0
    zi = 0.0
    steps = 0
    while steps < 100 and zr * zr + zi * zi <= 4.0:
        real = zr * zr - zi * zi + cr
        zi = 2.0 * zr * zi + ci
        zr = real
        steps += 1
    return steps


def total_steps(size: int) -> int:
    total = 0
    for y in range(size):
        for x in range(size):
            total += escape_time(3.0 * x / size - 2.0, 3.0 * y / size - 1.5)
    return total


print(total_steps(800))
