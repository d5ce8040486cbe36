-- Returns the tickets that nobody confirmed in time, for the caller to add to BullMQ.
reply.tickets = call('ZRANGEBYSCORE', key('tickets'), '-inf', now, 'LIMIT', 0, 1000)
if #reply.tickets == 0 then reply.tickets = nil end
