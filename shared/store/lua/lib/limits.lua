--- @include turns usage
-- An owner at one of its limits is held: its queued jobs leave the turns until it is below all of them again.

local function limitsOf(owner)
  local own, common = unpack(call('HMGET', key('limits'), owner, '*'))
  return cjson.decode(own or common or '{}')
end

-- Call it after any change to the owner's running jobs, stored bytes or limits.
local function reviewHold(owner)
  local limits, hold = limitsOf(owner), nil
  local freeSlots = limits.slots and limits.slots - usageOf(owner, 'running') or math.huge
  if limits.storedBytes and usageOf(owner, 'bytes') >= limits.storedBytes then
    hold = string.format('storedBytes %.0f', limits.storedBytes)
  elseif freeSlots <= 0 then
    hold = string.format('slots %.0f', limits.slots)
  end
  if hold then
    call('HSET', key('held'), owner, hold)
  elseif call('HDEL', key('held'), owner) == 1 and unfinishedOf(owner) > 0 then
    rejoinTurns(owner, math.min(freeSlots, unfinishedOf(owner)))
  end
end

-- Counts bytes in the hash that holds them and for its owner. What formats 1 and 2 stored was never counted, so
-- replacing it must not take the count below 0.
local function addBytes(hash, owner, amount)
  if amount < 0 then amount = math.max(amount, 0 - (call('HGET', hash, 'bytes') or 0)) end
  if amount ~= 0 then call('HINCRBY', hash, 'bytes', amount) end
  addUsage(owner, 'bytes', amount)
end
