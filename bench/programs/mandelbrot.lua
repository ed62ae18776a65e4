local function escape_time(cr, ci)
  local zr = 0.0
  local zi = 0.0
  local steps = 0
  while steps < 100 and zr * zr + zi * zi <= 4.0 do
    local real = zr * zr - zi * zi + cr
    zi = 2.0 * zr * zi + ci
    zr = real
    steps = steps + 1
  end
  return steps
end

local function total_steps(size)
  local total = 0
  for y = 0, size - 1 do
    for x = 0, size - 1 do
      total = total + escape_time(3.0 * x / size - 2.0, 3.0 * y / size - 1.5)
    end
  end
  return total
end

print(total_steps(800))
