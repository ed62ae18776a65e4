local function new_node(value, link)
  return {value = value, link = link}
end

local function ring_sum(n)
  local first = new_node(n, nil)
  first.link = new_node(1, new_node(2, first))
  return first.link.value + first.link.link.link.value
end

local total = 0
for i = 0, 900000 - 1 do
  total = total + ring_sum(i)
end
print(total)
