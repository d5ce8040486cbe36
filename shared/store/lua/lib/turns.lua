--- @include lanes tickets usage
-- BullMQ orders the priorities, and this file orders the lanes within one. Resumed jobs go first. Then the owners share
-- solver time. In an owner's share, its batches take turns with each other and with its lone jobs, which count as one.
--
-- Each owner has a clock, which counts the solver time of its jobs while anybody waits, and the owner whose clock is
-- furthest behind goes next. An owner who comes back is moved up to the least clock of those who wait, so nobody is
-- owed the past. The clocks start again when nobody waits.
--
-- An owner's circle of turns is a sorted set. A member that is served moves to the back, and leaves only when its turn
-- finds it with no work. So the lone jobs can join at the front without starving the rest, because they cannot join
-- again before all of them have been served. Batches join at the back, since there is no end of new ones.
local LONE = 'lone'
local FRONT = -1e15
-- The most tickets of one priority that wait in BullMQ. Each waiting job has one, up to this number.
local WINDOW = 64
-- What a job is expected to take until one of its owner's has ended.
local FIRST_GUESS_MS = 1000

local function firstOf(set)
  return call('ZRANGE', set, 0, 0)[1]
end

local function ownerAt(priority, rank)
  local owner, clock = unpack(call('ZRANGE', key('turns', priority), rank, rank, 'WITHSCORES'))
  return owner, tonumber(clock)
end

-- Adds to the count of a priority's waiting jobs, and issues the tickets that are missing. Cancelled and held jobs stay
-- in the count until a claim finds the priority empty.
local function addWaiting(priority, amount)
  local waiting = call('HINCRBY', key('waiting'), priority, amount)
  local tickets = call('ZCARD', key('outbox', priority))
  if tickets > WINDOW / 2 then return end
  for _ = tickets + 1, math.min(waiting, WINDOW) do issueTicket(priority, 'solve', priority) end
end

-- The turn of an owner's next lane. If there is none, one entry is removed from the turns, and the result has no `id`.
local function peekLane(priority, owner)
  local ownersTurns, loneJobs = key('turns', priority, owner), key(LONE, priority, owner)
  local member = not holdOf(owner) and firstOf(ownersTurns)
  local id = member
  if member == LONE then id = firstOf(loneJobs) end
  if id and isLaneOpen(id, priority) then return { id = id, owner = owner, member = member } end

  if not member then
    call('ZREM', key('turns', priority), owner)
    if not firstOf(key('turns', priority)) then call('UNLINK', key('clocks', priority)) end
  elseif id and member == LONE then call('ZREM', loneJobs, id)
  else call('ZREM', ownersTurns, member) end
  return {}
end

-- The least clock among the owners who have a job that could start.
local function leastClock(priority)
  local owner, clock = ownerAt(priority, 0)
  for _ = 1, 100 do
    if not owner or peekLane(priority, owner).id then break end
    owner, clock = ownerAt(priority, 0)
  end
  return clock or 0
end

local function joinOwners(priority, owner, least)
  local clock = math.max(least, tonumber(call('HGET', key('clocks', priority), owner)) or least)
  call('HSET', key('clocks', priority), owner, clock)
  call('ZADD', key('turns', priority), clock, owner)
end

-- Call it after pushing `jobs` jobs onto a lane.
local function joinTurns(group, priority, jobs)
  local least, turn = leastClock(priority), call('INCR', key('sequence'))
  local ownersTurns = key('turns', priority, group.owner)
  if group.kind == 'job' then
    call('ZADD', ownersTurns, 'NX', FRONT + turn, LONE)
    call('ZADD', key(LONE, priority, group.owner), group.sequence, group.id)
  else
    call('ZADD', ownersTurns, 'NX', turn, group.id)
  end
  if holdOf(group.owner) then return end
  joinOwners(priority, group.owner, least)
  addWaiting(priority, jobs)
end

-- Brings back an owner who is no longer held, with room for `jobs` jobs.
local function rejoinTurns(owner, jobs)
  for priority = 1, PRIORITIES do
    if firstOf(key('turns', priority, owner)) then
      joinOwners(priority, owner, leastClock(priority))
      addWaiting(priority, jobs)
    end
  end
end

local function advanceClock(priority, owner, milliseconds)
  if not firstOf(key('turns', priority)) then return end
  call('ZADD', key('turns', priority), 'XX', call('HINCRBY', key('clocks', priority), owner, milliseconds), owner)
end

-- Each running job counts as one more of its owner's usual length, or one owner would take all the slots that come
-- free at once. The search ends at the first owner with no running job, if not before.
local function nextOwner(priority)
  local best, soonest = nil, math.huge
  for rank = 0, math.huge do
    local owner, clock = ownerAt(priority, rank)
    if not owner or clock >= soonest then return best end
    local running = usageOf(owner, 'running')
    if running == 0 then return owner end
    local due = clock + running * usageOf(owner, 'usualMs', FIRST_GUESS_MS)
    if due < soonest then best, soonest = owner, due end
  end
end

-- Looks at whose turn it is, and returns nil if it is nobody's. If that lane is empty or held, it is removed from the
-- turns and the result has no `id`.
local function peekTurn(priority)
  local resumed = call('LINDEX', key('resumed', priority), 0)
  if resumed then
    local group = isLaneOpen(resumed, priority) and getJson(key('group', resumed), 'meta')
    if group and not holdOf(group.owner) then return { id = resumed } end
    call('LPOP', key('resumed', priority))
    return {}
  end
  local owner = nextOwner(priority)
  return owner and peekLane(priority, owner)
end

-- Ends a turn that `peekTurn` returned.
local function passTurn(priority, turn)
  if not turn.owner then return call('LPOP', key('resumed', priority)) end
  call('ZADD', key('turns', priority, turn.owner), call('INCR', key('sequence')), turn.member)
end
