--- @include webhooks deliveries metrics
-- Logs an attempt to deliver a message, and schedules the next one or deletes the message.
local LOG_LENGTH = 100
proceedWhenFull()
local delivery = closeDelivery(args.token)
local message = getJson(key('messages'), args.id)
if not message then return offerDeliveries() end
count(args.ok and 'webhookDelivered' or 'webhookFailed')

local group = loadGroup(message.group)
if group then
  local log = cjson.decode(getPart(group, message.subject, 'deliveries') or '[]')
  if log[#log] ~= args.delivery then table.insert(log, args.delivery) end
  if #log > LOG_LENGTH then table.remove(log, 1) end
  setPart(group, message.subject, 'deliveries', cjson.encode(log))
end

-- If its lease has lapsed, the message has gone back to its line, and the next delivery decides what follows.
if not delivery then return end
local dueAt = delivery.again and now or args.retryAt
if dueAt then
  message.attempts = message.attempts + 1
  return scheduleMessage(message, dueAt)
end

call('HDEL', key('messages'), message.id)
call('ZREM', key('messages', 'due'), message.id)
if group then
  group.pendingWebhooks = group.pendingWebhooks - 1
  call('HSET', key('group', group.id), 'meta', cjson.encode(group))
  if group.finishedAt then call('ZADD', key('expiry', 'groups'), group.finishedAt + group.retention, group.id) end
end
offerDeliveries()
