local function make_counter(step)
  local count = 0
  return function()
    count = count + step
    return count
  end
end

local function run(rounds)
  local total = 0
  for i = 0, rounds - 1 do
    local counter = make_counter(i % 7)
    for _ = 1, 5 do
      total = total + counter()
    end
  end
  return total
end

print(run(1600000))
