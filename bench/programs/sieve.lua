local limit = 1000000
local found = 0
for _ = 1, 5 do
  local is_prime = {}
  for n = 1, limit do
    is_prime[n] = true
  end
  for n = 2, limit do
    if is_prime[n] then
      found = found + 1
      local multiple = n * n
      while multiple <= limit do
        is_prime[multiple] = false
        multiple = multiple + n
      end
    end
  end
end
print(found)
