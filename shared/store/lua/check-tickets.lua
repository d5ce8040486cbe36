--- @include turns webhooks
-- Returns the unused tickets that BullMQ lacks, for the caller to add. Their sender died, or the queue was drained or
-- obliterated. A ticket that BullMQ counts as finished cannot be added again, so a new one replaces it.
local AT_ONCE = 1000
local WEBHOOK_CHECK_MS = 30000

local function dueIn(outbox)
  return ipairs(call('ZRANGEBYSCORE', key('outbox', outbox), '-inf', now, 'LIMIT', 0, AT_ONCE))
end

-- Returns false if the ticket must be replaced.
local function check(outbox, queue, ticket, nextCheckAt)
  local added, finished = unpack(call('HMGET', key('bull', queue, ticket), 'timestamp', 'finishedOn'))
  proceedWhenFull()
  if finished then return not useTicket(outbox, ticket) end
  if not added then append('tickets', ticket) end
  call('ZADD', key('outbox', outbox), added and nextCheckAt or now + CHECK_MS, ticket)
  return true
end

for priority = 1, PRIORITIES do
  for _, ticket in dueIn(priority) do
    if not check(priority, 'solves', ticket, now + CHECK_MS) then addWaiting(priority, 0) end
  end
end

for _, ticket in dueIn('webhook') do
  local message = getJson(key('messages'), string.match(ticket, '^webhook%-([^-]+)'))
  if message and message.ticket == ticket then
    local dueAt = tonumber(call('ZSCORE', key('messages', 'due'), message.id))
    local nextCheckAt = math.max(dueAt, now + WEBHOOK_CHECK_MS)
    if not check('webhook', 'webhooks', ticket, nextCheckAt) then scheduleMessage(message, dueAt) end
  else
    useTicket('webhook', ticket)
  end
end
