local function render(rows)
  local lines = {}
  for row = 1, rows do
    local line = "row " .. row .. ":"
    for column = 1, 8 do
      line = line .. " " .. row * column
    end
    lines[#lines + 1] = line:upper()
  end
  return table.concat(lines, "\n")
end

local length = 0
for _ = 1, 20 do
  length = length + #render(6000)
end
print(length)
print(render(2))
