from collections import deque


def random_graph(size: int) -> list[list[int]]:
    seed = 11
    graph = []
    for _ in range(size):
        edges = []
        for _ in range(4):
            seed = seed * 16807 % 2147483647
            edges.append(seed % size)
        graph.append(edges)
    return graph


def total_distance(graph: list[list[int]], start: int) -> int:
    distance = [-1] * len(graph)
    distance[start] = 0
    queue = deque([start])
    total = 0
    while queue:
        node = queue.popleft()
        total += distance[node]
        for neighbour in graph[node]:
            if distance[neighbour] < 0:
                distance[neighbour] = distance[node] + 1
                queue.append(neighbour)
    return total


network = random_graph(20000)
result = 0
for origin in range(40):
    result += total_distance(network, origin)
print(result)
