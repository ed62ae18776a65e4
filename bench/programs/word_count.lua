local syllables = {"ka", "lo", "mi", "nu", "pe", "ra", "si", "to", "vu", "we", "xa", "yo", "zi"}
local seed = 7
local words = {}
for _ = 1, 50000 do
  local word = ""
  for _ = 1, 3 do
    seed = seed * 16807 % 2147483647
    word = word .. syllables[seed % 13 + 1]
  end
  words[#words + 1] = word
end
local text = table.concat(words, " ")

local counts = {}
for _ = 1, 40 do
  for token in text:gmatch("[^ ]+") do
    counts[token] = (counts[token] or 0) + 1
  end
end

local distinct = 0
local highest = 0
for _, count in pairs(counts) do
  distinct = distinct + 1
  if count > highest then
    highest = count
  end
end
print(distinct .. " " .. highest)
