--- @include groups tickets
-- A message holds a copy of what it reports, so that a retry sends the same body and a deletion does not lose it.

local function scheduleMessage(message, dueAt)
  if message.ticket then useTicket('webhook', message.ticket) end
  message.ticket = issueTicket('webhook', 'webhook', message.id, dueAt, now)
  call('HSET', key('messages'), message.id, cjson.encode(message))
  call('ZADD', key('messages', 'due'), dueAt, message.id)
end

-- Queues the webhook for the end of a job or, with no index, of the batch. The caller saves the group.
local function notify(group, index)
  local message = { group = group.id, subject = index or 'batch', attempts = 0, since = now }
  if index then message.job = viewJob(group, index, loadJob(group, index)) else message.batch = viewBatch(group) end
  local finishedAt = index and message.job.state.finishedAt or group.finishedAt
  message.id = table.concat({ 'msg', group.id, message.subject, finishedAt }, '_')

  local pending = getJson(key('messages'), message.id)
  if pending then message.attempts, message.ticket = pending.attempts, pending.ticket
  else group.pendingWebhooks = group.pendingWebhooks + 1 end
  scheduleMessage(message, now)
end
