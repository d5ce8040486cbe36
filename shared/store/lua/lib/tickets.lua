-- A ticket is a BullMQ job that says "there is work". It is recorded here in the same step as that work, and the
-- caller then adds it to BullMQ. If the caller does not confirm that in time, a worker adds it instead.
local RESEND_MS = 3000

local function issueTicket(...)
  local ticket = table.concat({ ... }, '-') .. '-' .. call('INCR', key('sequence'))
  call('ZADD', key('tickets'), now + RESEND_MS, ticket)
  append('tickets', ticket)
  return ticket
end

-- False for a ticket that was used before: BullMQ may deliver one twice.
local function useTicket(ticket)
  return call('ZREM', key('tickets'), ticket) == 1
end
