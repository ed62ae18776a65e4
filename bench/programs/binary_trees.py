from typing import Any


def build(depth: int) -> list[Any]:
    if depth == 0:
        return [None, None]
    return [build(depth - 1), build(depth - 1)]


def count(tree: list[Any]) -> int:
    if tree[0]:
        return 1 + count(tree[0]) + count(tree[1])
    return 1


long_lived = build(16)
total = 0
for _ in range(40):
    total += count(build(13))
print(total)
print(count(long_lived))
