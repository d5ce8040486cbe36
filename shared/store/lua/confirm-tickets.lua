-- Notes that BullMQ has these tickets.
for _, ticket in ipairs(args.tickets) do call('ZADD', key('tickets'), 'XX', '+inf', ticket) end
