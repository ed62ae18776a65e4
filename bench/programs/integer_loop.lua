local total = 0
local i = 0
while i < 12000000 do
  if i % 3 == 0 then
    total = total + i * 2
  else
    total = total + 1
  end
  total = total % 1000003
  i = i + 1
end
print(total)
