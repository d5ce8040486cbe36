--- @include tickets
-- The order of webhook deliveries. A line holds the messages that one owner owes to one receiver, by the time at which
-- they are due. A ticket gets its message only at the claim, and is issued only while a delivery may start. So a
-- message that waits costs nothing, and Redis's clock alone says when it is due.
--
-- A line weighs as much as its own open deliveries and its owner's together. The lightest goes first, and equal ones
-- take turns. It may start a delivery only while it weighs less than the number of free places. So one owner gets at
-- most half of the places that the others leave, and a receiver that hangs leaves some for its owner's other receivers.
local PLACES_A_WORKER = 200 -- WEBHOOKS_AT_ONCE in worker/webhook/processor.ts
local PLACES_A_LINE = 20 -- for each worker
local WEBHOOK_WINDOW = 32
-- A score in `messages:turns` is a weight times this, plus the number of the member's last turn.
local WEIGHT = 1e12

local function headOf(set)
  local member, score = unpack(call('ZRANGE', set, 0, 0, 'WITHSCORES'))
  return member, tonumber(score)
end

local function countSenders()
  return math.max(1, #call('HKEYS', key('workers', 'live')))
end

-- The open deliveries of an owner to one receiver or, with `all`, to any.
local function countOpen(owner, receiver)
  return tonumber(call('HGET', key('messages', 'open'), receiver .. ':' .. owner) or 0)
end

local function setWeight(turns, member, weight, wasServed)
  if not weight then return call('ZREM', turns, member) end
  local score = not wasServed and call('ZSCORE', turns, member)
  call('ZADD', turns, weight * WEIGHT + (score and score % WEIGHT or call('INCR', key('sequence'))), member)
end

local function setDueAt(later, member, dueAt)
  if dueAt then call('ZADD', later, dueAt, member) else call('ZREM', later, member) end
end

-- Call it after any change to a line or to its open deliveries. A line whose first message is due is in its owner's
-- turns, and any other is in its owner's `later`. The owner is then filed in the same way, by its first line of each.
local function fileLine(owner, receiver, wasServed)
  local turns, later = key('messages', 'turns', owner), key('messages', 'later', owner)
  local _, dueAt = headOf(key('messages', 'line', receiver, owner))
  local isDue = dueAt and dueAt <= now
  setWeight(turns, receiver, isDue and countOpen(owner, receiver), wasServed)
  setDueAt(later, receiver, not isDue and dueAt)

  local lightest = headOf(turns)
  local open = lightest and countOpen(owner, lightest)
  local hasRoom = open and open < PLACES_A_LINE * countSenders()
  setWeight(key('messages', 'turns'), owner, hasRoom and open + countOpen(owner, 'all'), wasServed)
  setDueAt(key('messages', 'later'), owner, select(2, headOf(later)))
end

-- The owner and the receiver whose turn it is, and about how many deliveries they may start. Nothing if none may.
local function peekLine()
  local owner, score = headOf(key('messages', 'turns'))
  if not owner then return end
  local senders = countSenders()
  local room = PLACES_A_WORKER * senders - call('ZCARD', key('messages', 'leases')) - math.floor(score / WEIGHT)
  if room <= 0 then return end
  local receiver = headOf(key('messages', 'turns', owner))
  -- Each delivery takes one free place, and adds two to the weight.
  return owner, receiver, math.min(math.ceil(room / 3), PLACES_A_LINE * senders - countOpen(owner, receiver))
end

-- Gives a bounded number of lines that have fallen due their turns, and issues the tickets that are missing.
local function offerDeliveries()
  for _, owner in ipairs(call('ZRANGEBYSCORE', key('messages', 'later'), '-inf', now, 'LIMIT', 0, 50)) do
    for _, receiver in ipairs(call('ZRANGEBYSCORE', key('messages', 'later', owner), '-inf', now, 'LIMIT', 0, 10)) do
      fileLine(owner, receiver)
    end
  end
  local owner, _, room = peekLine()
  if not owner then return end
  local waiting = call('ZCOUNT', key('messages', 'due'), '-inf', now) - call('ZCARD', key('messages', 'leases'))
  local wanted = math.max(1, math.min(room, waiting, WEBHOOK_WINDOW))
  for _ = call('ZCARD', key('outbox', 'delivery')) + 1, wanted do issueTicket('delivery', 'webhook') end
end
