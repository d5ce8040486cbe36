--- @include turns webhooks deliveries
-- Returns the unused tickets that BullMQ lacks, for the caller to add. Their sender died, or the queue was drained or
-- obliterated. A ticket that BullMQ counts as finished cannot be added again, so a new one replaces it.
-- It also issues the tickets for webhooks that have fallen due, or whose worker was lost.
local AT_ONCE = 1000

local function dueIn(set, time)
  return ipairs(call('ZRANGEBYSCORE', set, '-inf', time or now, 'LIMIT', 0, AT_ONCE))
end

-- Returns false if the ticket must be replaced.
local function check(outbox, queue, ticket)
  local added, finished = unpack(call('HMGET', key('bull', queue, ticket), 'timestamp', 'finishedOn'))
  if finished then return not useTicket(outbox, ticket) end
  if not added then append('tickets', ticket) end
  call('ZADD', key('outbox', outbox), now + CHECK_MS, ticket)
  return true
end

proceedWhenFull()
for priority = 1, PRIORITIES do
  for _, ticket in dueIn(key('outbox', priority)) do
    if not check(priority, 'solves', ticket) then addWaiting(priority, 0) end
  end
end

for _, ticket in dueIn(key('outbox', 'delivery')) do check('delivery', 'webhooks', ticket) end
for _, token in dueIn(key('messages', 'leases')) do abandonDelivery(token) end

-- Format 2 had a ticket for each message, in this outbox. Its messages join their lines here.
for _, ticket in dueIn(key('outbox', 'webhook'), '+inf') do
  useTicket('webhook', ticket)
  local message = getJson(key('messages'), string.match(ticket, '^webhook%-([^-]+)'))
  if message and message.ticket == ticket then
    scheduleMessage(message, tonumber(call('ZSCORE', key('messages', 'due'), message.id)))
  end
end
offerDeliveries()
