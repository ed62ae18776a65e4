def random_numbers(count: int) -> list[int]:
    seed = 42
    numbers = []
    for _ in range(count):
        seed = seed * 16807 % 2147483647
        numbers.append(seed % 1000000)
    return numbers


def quicksort(items: list[int], low: int, high: int) -> None:
    if low >= high:
        return
    pivot = items[low]
    i = low
    j = high
    while i <= j:
        while items[i] < pivot:
            i += 1
        while items[j] > pivot:
            j -= 1
        if i <= j:
            items[i], items[j] = items[j], items[i]
            i += 1
            j -= 1
    quicksort(items, low, j)
    quicksort(items, i, high)


def checksum(items: list[int]) -> int:
    total = 0
    for item in items:
        total = (total * 31 + item) % 1000000007
    return total


size = 350000
first = random_numbers(size)
quicksort(first, 0, size - 1)
print(checksum(first))

second = random_numbers(size)
second.sort()
print(checksum(second))
