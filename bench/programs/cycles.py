from typing import Any


class Node:
    def __init__(self, value: int, link: Any) -> None:
        self.value = value
        self.link = link


def ring_sum(n: int) -> int:
    first = Node(n, None)
    first.link = Node(1, Node(2, first))
    return first.link.value + first.link.link.link.value


total = 0
for i in range(900000):
    total += ring_sum(i)
print(total)
