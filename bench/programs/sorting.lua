local function random_numbers(count)
  local seed = 42
  local numbers = {}
  for i = 1, count do
    seed = seed * 16807 % 2147483647
    numbers[i] = seed % 1000000
  end
  return numbers
end

local function quicksort(items, low, high)
  if low >= high then
    return
  end
  local pivot = items[low]
  local i = low
  local j = high
  while i <= j do
    while items[i] < pivot do
      i = i + 1
    end
    while items[j] > pivot do
      j = j - 1
    end
    if i <= j then
      items[i], items[j] = items[j], items[i]
      i = i + 1
      j = j - 1
    end
  end
  quicksort(items, low, j)
  quicksort(items, i, high)
end

local function checksum(items)
  local sum = 0
  for _, item in ipairs(items) do
    sum = (sum * 31 + item) % 1000000007
  end
  return sum
end

local size = 350000
local first = random_numbers(size)
quicksort(first, 1, size)
print(checksum(first))

local second = random_numbers(size)
table.sort(second)
print(checksum(second))
