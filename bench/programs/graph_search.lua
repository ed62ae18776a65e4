local function random_graph(size)
  local seed = 11
  local graph = {}
  for node = 1, size do
    local edges = {}
    for i = 1, 4 do
      seed = seed * 16807 % 2147483647
      edges[i] = seed % size + 1
    end
    graph[node] = edges
  end
  return graph
end

local function total_distance(graph, start)
  local distance = {}
  for node = 1, #graph do
    distance[node] = -1
  end
  distance[start] = 0
  local queue, head, tail = {start}, 1, 1
  local total = 0
  while head <= tail do
    local node = queue[head]
    head = head + 1
    total = total + distance[node]
    for _, neighbour in ipairs(graph[node]) do
      if distance[neighbour] < 0 then
        distance[neighbour] = distance[node] + 1
        tail = tail + 1
        queue[tail] = neighbour
      end
    end
  end
  return total
end

local network = random_graph(20000)
local sum = 0
for origin = 1, 40 do
  sum = sum + total_distance(network, origin)
end
print(sum)
