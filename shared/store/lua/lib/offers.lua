-- With nothing else waiting there is no order to keep, so a lone job's ticket goes straight to a worker with a free
-- slot, and not through BullMQ. All this is only a hint: an offer that is lost is resent like any unconfirmed ticket.

local function markFree(worker, isFree)
  if worker then call(isFree and 'SADD' or 'SREM', key('free'), worker) end
end

-- A worker gets one offer until it says again that it is free, so one that hangs delays only one job.
local function offerTicket()
  if call('HGET', key('totals'), 'queued') ~= '1' then return end
  local worker = call('SPOP', key('free'))
  if worker and call('PUBLISH', key('offers', worker), reply.tickets[1]) > 0 then reply.tickets = nil end
end
