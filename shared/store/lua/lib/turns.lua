--- @include lanes tickets
-- BullMQ orders the priorities, and this file orders the lanes within one. Resumed jobs go first. Then the owners take
-- turns. In an owner's turn, its batches take turns with each other and with its lone jobs, which count as one.
--
-- Each circle of turns is a sorted set. A member that is served moves to the back, and leaves only when its turn finds
-- it with no work. So a newcomer can join at the front without starving the rest, because it cannot join again before
-- all of them have been served. Owners and lone jobs do so. Batches join at the back, since there is no end of new ones.
local LONE = 'lone'
local FRONT = -1e15
-- The most tickets of one priority that wait in BullMQ. Each waiting job has one, up to this number.
local WINDOW = 64

local function firstOf(set)
  return call('ZRANGE', set, 0, 0)[1]
end

-- Adds to the count of a priority's waiting jobs, and issues the tickets that are missing. Cancelled jobs stay in the
-- count until a claim finds the priority empty.
local function addWaiting(priority, amount)
  local waiting = call('HINCRBY', key('waiting'), priority, amount)
  local tickets = call('ZCARD', key('outbox', priority))
  if tickets > WINDOW / 2 then return end
  for _ = tickets + 1, math.min(waiting, WINDOW) do issueTicket(priority, 'solve', priority) end
end

-- Call it after pushing `jobs` jobs onto a lane.
local function joinTurns(group, priority, jobs)
  local turn = call('INCR', key('sequence'))
  local ownersTurns = key('turns', priority, group.owner)
  call('ZADD', key('turns', priority), 'NX', FRONT + turn, group.owner)
  if group.kind == 'job' then
    call('ZADD', ownersTurns, 'NX', FRONT + turn, LONE)
    call('ZADD', key(LONE, priority, group.owner), group.sequence, group.id)
  else
    call('ZADD', ownersTurns, 'NX', turn, group.id)
  end
  addWaiting(priority, jobs)
end

-- Looks at whose turn it is, and returns nil if it is nobody's. If that lane is empty, it is removed from the turns and
-- the result has no `id`.
local function peekTurn(priority)
  local resumed = call('LINDEX', key('resumed', priority), 0)
  if resumed then
    if isLaneOpen(resumed, priority) then return { id = resumed } end
    call('LPOP', key('resumed', priority))
    return {}
  end

  local owner = firstOf(key('turns', priority))
  if not owner then return nil end
  local ownersTurns, loneJobs = key('turns', priority, owner), key(LONE, priority, owner)
  local member = firstOf(ownersTurns)
  local id = member
  if member == LONE then id = firstOf(loneJobs) end
  if id and isLaneOpen(id, priority) then return { id = id, owner = owner, member = member } end

  if not member then call('ZREM', key('turns', priority), owner)
  elseif id and member == LONE then call('ZREM', loneJobs, id)
  else call('ZREM', ownersTurns, member) end
  return {}
end

-- Ends a turn that `peekTurn` returned.
local function passTurn(priority, turn)
  if not turn.owner then return call('LPOP', key('resumed', priority)) end
  local back = call('INCR', key('sequence'))
  call('ZADD', key('turns', priority), back, turn.owner)
  call('ZADD', key('turns', priority, turn.owner), back, turn.member)
end
