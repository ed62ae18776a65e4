local function build(depth)
  if depth == 0 then
    return {nil, nil}
  end
  return {build(depth - 1), build(depth - 1)}
end

local function count(tree)
  if tree[1] then
    return 1 + count(tree[1]) + count(tree[2])
  end
  return 1
end

local long_lived = build(16)
local total = 0
for _ = 1, 40 do
  total = total + count(build(13))
end
print(total)
print(count(long_lived))
