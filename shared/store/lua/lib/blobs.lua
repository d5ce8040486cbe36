-- A stored value is either itself or a reference to a blob, `@blob <name> <bytes>`. A name is used only once.
--
-- A writer first reserves the name in `blobs:pending`, then puts the blob, and then stores the reference, which takes
-- the reservation. A reservation that lapses and a reference that is dropped both put the name in `blobs:garbage`. So
-- Redis knows of every blob, and the store is never listed.

local function blobOf(value)
  if value then return string.match(value, '^@blob (%S+) (%d+)$') end
end

local function sizeOf(value)
  local _, bytes = blobOf(value)
  return tonumber(bytes) or #(value or '')
end

-- False for a blob whose reservation has lapsed, because it may have been removed.
local function mayStore(value)
  local name = blobOf(value)
  return not name or call('ZSCORE', key('blobs', 'pending'), name) ~= false
end

local function takeReservation(name)
  call('ZREM', key('blobs', 'pending'), name)
end

local function discardBlob(name, delay)
  call('ZADD', key('blobs', 'garbage'), now + (delay or 0), name)
end
