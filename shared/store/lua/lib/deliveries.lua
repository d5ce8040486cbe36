--- @include lines
-- An open delivery is known by its token, and holds its message until it is closed or its lease lapses.

local function addOpen(delivery, amount)
  for _, receiver in ipairs({ delivery.receiver, 'all' }) do
    local field = receiver .. ':' .. delivery.owner
    if call('HINCRBY', key('messages', 'open'), field, amount) == 0 then call('HDEL', key('messages', 'open'), field) end
  end
end

local function openDelivery(token, delivery)
  call('HSET', key('messages', 'sending'), token, cjson.encode(delivery))
  call('HSET', key('messages', 'held'), delivery.id, 'once')
  addOpen(delivery, 1)
end

-- Returns nothing if it was not open. Otherwise the result says, as `again`, whether a redelivery was asked for meanwhile.
local function closeDelivery(token)
  local delivery = getJson(key('messages', 'sending'), token)
  if not delivery then return end
  delivery.again = call('HGET', key('messages', 'held'), delivery.id) == 'again'
  call('HDEL', key('messages', 'sending'), token)
  call('HDEL', key('messages', 'held'), delivery.id)
  call('ZREM', key('messages', 'leases'), token)
  addOpen(delivery, -1)
  fileLine(delivery.owner, delivery.receiver)
  return delivery
end

-- Puts the message back in its place in the line. That does not count as one of its attempts.
local function abandonDelivery(token)
  local delivery = closeDelivery(token)
  if not delivery then return end
  local dueAt = call('ZSCORE', key('messages', 'due'), delivery.id)
  if dueAt then call('ZADD', key('messages', 'line', delivery.receiver, delivery.owner), dueAt, delivery.id) end
  fileLine(delivery.owner, delivery.receiver)
end
