-- A ticket is a BullMQ job that says "there is work". It is recorded in an outbox in the same step as that work, and
-- the caller then adds it to BullMQ. It stays in the outbox until it is used, and check-tickets.lua makes sure that
-- BullMQ has it. There is one outbox for each priority, and one named `delivery` for webhooks.
local CHECK_MS = 3000

local function issueTicket(outbox, ...)
  local ticket = table.concat({ ... }, '-') .. '-' .. call('INCR', key('sequence'))
  call('ZADD', key('outbox', outbox), now + CHECK_MS, ticket)
  append('tickets', ticket)
  return ticket
end

-- False for a ticket that was used before: BullMQ may deliver one twice.
local function useTicket(outbox, ticket)
  return call('ZREM', key('outbox', outbox), ticket) == 1
end
