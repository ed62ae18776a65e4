local function map(items, change)
  local result = {}
  for i = 1, #items do
    result[i] = change(items[i])
  end
  return result
end

local function keep(items, wanted)
  local result = {}
  for i = 1, #items do
    if wanted(items[i]) then
      result[#result + 1] = items[i]
    end
  end
  return result
end

local function each_pair(items, visit)
  for i = 2, #items do
    visit(items[i - 1], items[i])
  end
end

local numbers = {}
for n = 1, 1000 do
  numbers[n] = n
end

local total = 0
for round = 1, 5000 do
  local scaled = map(numbers, function(n) return n * 3 + round end)
  local even = keep(scaled, function(n) return n % 2 == 0 end)
  each_pair(even, function(a, b) total = total + a + b end)
end
print(total)
