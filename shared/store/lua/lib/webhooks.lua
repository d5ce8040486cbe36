--- @include groups lines
-- A message holds a copy of what it reports, so that a retry sends the same body and a deletion does not lose it.

-- A message of formats 1 and 2 names no owner. Those whose work is deleted share the turns of an owner with no name.
local function lineOf(message)
  local owner = message.owner or (loadGroup(message.group) or {}).owner or ''
  local origin = string.match((message.job or message.batch).webhook, '"url":"([^/"]*/*[^/?#"]*)')
  return owner, redis.sha1hex(string.lower(origin))
end

local function scheduleMessage(message, dueAt)
  local owner, receiver = lineOf(message)
  message.owner, message.ticket = owner, nil -- Formats 1 and 2 had a ticket for each message.
  call('HSET', key('messages'), message.id, cjson.encode(message))
  call('ZADD', key('messages', 'due'), dueAt, message.id)
  -- A message that is being sent joins its line when that delivery has ended.
  if call('HEXISTS', key('messages', 'held'), message.id) == 1 then
    return call('HSET', key('messages', 'held'), message.id, 'again')
  end
  call('ZADD', key('messages', 'line', receiver, owner), dueAt, message.id)
  fileLine(owner, receiver)
  offerDeliveries()
end

-- Queues the webhook for the end of a job or, with no index, of the batch. The caller saves the group.
local function notify(group, index)
  local message = {
    group = group.id, owner = group.owner, trace = group.trace, subject = index or 'batch', attempts = 0, since = now,
  }
  if index then message.job = viewJob(group, index, loadJob(group, index)) else message.batch = viewBatch(group) end
  local finishedAt = index and message.job.state.finishedAt or group.finishedAt
  message.id = table.concat({ 'msg', group.id, message.subject, finishedAt }, '_')

  local pending = getJson(key('messages'), message.id)
  if pending then message.attempts = pending.attempts else group.pendingWebhooks = group.pendingWebhooks + 1 end
  scheduleMessage(message, now)
end
