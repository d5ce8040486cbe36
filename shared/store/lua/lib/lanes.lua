--- @include tickets
-- A lane lists the index ranges that wait in one group at one priority. While it is not empty, it has a ticket.

local function laneKey(id, priority)
  return key('group', id, 'lane', priority)
end

local function dropLanes(id)
  for priority = 1, 10 do call('UNLINK', laneKey(id, priority)) end
end

local function countTickets(group, priority, change)
  local name = tostring(priority)
  group.tickets[name] = (group.tickets[name] or 0) + change
  return group.tickets[name]
end

-- `kind` orders tickets of one priority: `resumed`, then `job`, then `batch`.
local function issueSolveTicket(group, priority, kind)
  issueTicket('solve', group.id, priority, kind)
  countTickets(group, priority, 1)
end

local function openLane(group, priority)
  if countTickets(group, priority, 0) == 0 then issueSolveTicket(group, priority, group.kind) end
end

local function popIndex(group, priority)
  local lane = laneKey(group.id, priority)
  local range = call('LPOP', lane)
  if not range then return nil end
  local first, last = string.match(range, '(%d+) (%d+)')
  if first ~= last then call('LPUSH', lane, (first + 1) .. ' ' .. last) end
  return tonumber(first)
end
