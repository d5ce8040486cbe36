--- @include attempts
-- Brings data of formats 1 and 2 up to date, a bounded amount in each call. The records of jobs, lanes and messages are
-- the same in all formats. Format 1 had a ticket for each lane, in `tickets`, and other BullMQ queues. Format 2 lacks
-- only some fields of a request, and its processes stop by themselves, because each of its scripts checks the format.
--
-- Processes of format 1 check the format only when they connect, so some may still be running. Such a worker must
-- never start another job, because it would ignore the fields that it does not know. Such an API goes on storing work,
-- and its tickets are converted here when they appear.
local AT_ONCE = 500
local OLD_QUEUES = { 'solve', 'webhook' }

-- Pauses and empties the old queues, and voids their tickets, including those that a worker has in hand.
local function withdrawTickets()
  for _, queue in ipairs(OLD_QUEUES) do
    call('HSET', key('bull', queue, 'meta'), 'paused', 1)
    for _, id in ipairs(call('LRANGE', key('bull', queue, 'active'), 0, -1)) do call('UNLINK', key('bull', queue, id)) end
    for _, name in ipairs({ 'wait', 'prioritized', 'delayed', 'active', 'stalled', 'marker' }) do
      call('UNLINK', key('bull', queue, name))
    end
  end
  if call('EXISTS', key('tickets')) == 1 then call('RENAME', key('tickets'), key('tickets', 'withdrawn')) end
end

-- An old worker also gets jobs without BullMQ: when it ends an attempt, and when its heartbeat has put it in `free`.
-- So `workers` becomes a string, on which its heartbeat fails at the first write.
local function shutOutWorkers()
  call('SET', key('workers'), 'Workers of format 1 are shut out.')
  call('UNLINK', key('free'))
end

-- No older worker can store a result from here on. Its jobs go on at once, and the upgrade costs them no attempt.
local function handBackAttempts()
  call('UNLINK', key('workers', 'live'))
  for _, token in ipairs(call('HKEYS', key('attempts'))) do
    revokeAttempt(token)
    releaseAttempt(loadAttempt(token))
  end
end

-- Format 2 ordered the owners by their last turn, and not by their clocks.
local function startClocks()
  for priority = 1, PRIORITIES do
    for _, owner in ipairs(call('ZRANGE', key('turns', priority), 0, -1)) do joinOwners(priority, owner, 0) end
  end
end

local function convertSolveTicket(id, priority)
  local group = loadGroup(id)
  if not group or not group.tickets[priority] then return end
  group.tickets[priority] = nil
  call('HSET', key('group', id), 'meta', cjson.encode(group))
  local jobs = 0
  for _, range in ipairs(call('LRANGE', laneKey(id, priority), 0, -1)) do
    local first, last = string.match(range, '(%d+) (%d+)')
    jobs = jobs + last - first + 1
  end
  -- The jobs that `handBackAttempts` handed back are counted already.
  for _, resumed in ipairs(call('LRANGE', key('resumed', priority), 0, -1)) do
    if resumed == id then jobs = jobs - 1 end
  end
  if jobs > 0 then joinTurns(group, priority, jobs) end
end

local function convertWebhookTicket(id, ticket)
  local message = getJson(key('messages'), id)
  if not message or message.ticket ~= ticket then return end
  scheduleMessage(message, tonumber(call('ZSCORE', key('messages', 'due'), id)))
end

-- A replica refuses this, so the script also tells whether Redis takes writes.
proceedWhenFull()

if storedFormat ~= FORMAT then
  if storedFormat == '1' then
    withdrawTickets()
    shutOutWorkers()
  end
  if storedFormat then
    startClocks()
    handBackAttempts()
    reply.from = storedFormat
  end
  call('SET', key('format'), FORMAT)
elseif call('EXISTS', key('tickets')) == 1 and call('EXISTS', key('tickets', 'withdrawn')) == 0 then
  withdrawTickets()
end

for _, ticket in ipairs(call('ZRANGE', key('tickets', 'withdrawn'), 0, AT_ONCE - 1)) do
  call('ZREM', key('tickets', 'withdrawn'), ticket)
  local queue, id, priority = string.match(ticket, '^(%a+)%-([^-]+)%-(%d+)')
  call('UNLINK', key('bull', queue, ticket))
  if queue == 'solve' then convertSolveTicket(id, priority) else convertWebhookTicket(id, ticket) end
end
reply.blobStore = getJson(key('blobs'), 'store')
reply.more = call('EXISTS', key('tickets', 'withdrawn')) == 1
