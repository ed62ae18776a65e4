local function new_entry(key)
  return {key = key, older = false, newer = false}
end

local Cache = {}
Cache.__index = Cache

function Cache.new(room)
  local head = new_entry("")
  head.older = head
  head.newer = head
  return setmetatable({room = room, entries = {}, head = head}, Cache)
end

function Cache:unlink(entry)
  entry.newer.older = entry.older
  entry.older.newer = entry.newer
end

function Cache:link_first(entry)
  entry.older = self.head.older
  entry.newer = self.head
  self.head.older.newer = entry
  self.head.older = entry
end

function Cache:touch(key)
  local entry = self.entries[key]
  if entry then
    self:unlink(entry)
    self:link_first(entry)
    return true
  end
  if self.room == 0 then
    local oldest = self.head.newer
    self:unlink(oldest)
    self.entries[oldest.key] = nil
  else
    self.room = self.room - 1
  end
  entry = new_entry(key)
  self.entries[key] = entry
  self:link_first(entry)
  return false
end

local cache = Cache.new(5000)
local seed = 1
local hits = 0
for _ = 1, 500000 do
  seed = seed * 16807 % 2147483647
  if cache:touch("key" .. seed % 8000) then
    hits = hits + 1
  end
end
print(hits)
