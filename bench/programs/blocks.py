from collections.abc import Callable


def each_pair(items: list[int], visit: Callable[[int, int], None]) -> None:
    for i in range(1, len(items)):
        visit(items[i - 1], items[i])


def add(a: int, b: int) -> None:
    global total
    total += a + b


numbers = list(range(1, 1001))

total = 0
for turn in range(1, 5001):
    scaled = [n * 3 + turn for n in numbers]
    even = [n for n in scaled if n % 2 == 0]
    each_pair(even, add)
print(total)
