from collections.abc import Callable


def make_counter(step: int) -> Callable[[], int]:
    count = 0

    def counter() -> int:
        nonlocal count
        count += step
        return count

    return counter


def run(rounds: int) -> int:
    total = 0
    for i in range(rounds):
        counter = make_counter(i % 7)
        for _ in range(5):
            total += counter()
    return total


print(run(1600000))
