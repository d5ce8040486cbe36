-- What each owner uses, in the fields `<figure>:<owner>` of one hash.

local function usageOf(owner, figure, default)
  return tonumber(call('HGET', key('usage'), figure .. ':' .. owner)) or default or 0
end

local function setUsage(owner, figure, value)
  call('HSET', key('usage'), figure .. ':' .. owner, value)
end

local function addUsage(owner, figure, amount)
  if amount ~= 0 then call('HINCRBY', key('usage'), figure .. ':' .. owner, amount) end
end

local function unfinishedOf(owner)
  return tonumber(call('HGET', key('unfinished'), owner)) or 0
end

-- The limit that keeps an owner's queued jobs from starting, as its name and value, or nil.
local function holdOf(owner)
  return call('HGET', key('held'), owner) or nil
end
