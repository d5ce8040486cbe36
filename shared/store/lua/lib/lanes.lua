-- A lane lists the index ranges that wait in one group at one priority.
local PRIORITIES = 10

local function laneKey(id, priority)
  return key('group', id, 'lane', priority)
end

local function isLaneOpen(id, priority)
  return call('EXISTS', laneKey(id, priority)) == 1
end

local function dropLanes(id)
  for priority = 1, PRIORITIES do call('UNLINK', laneKey(id, priority)) end
end

local function popIndex(id, priority)
  local lane = laneKey(id, priority)
  local first, last = string.match(call('LPOP', lane), '(%d+) (%d+)')
  if first ~= last then call('LPUSH', lane, (first + 1) .. ' ' .. last) end
  return tonumber(first)
end
