--- @include groups datasets
-- With nothing else waiting there is no order to keep, so a lone job's ticket goes straight to a worker with a free
-- slot, and not through BullMQ. All this is only a hint: an offer that is lost is resent like any unconfirmed ticket.

local function markFree(worker, isFree)
  if worker then call(isFree and 'SADD' or 'SREM', key('free'), worker) end
end

-- A lone job's data is seldom in the worker's cache, so it goes with the offer if it is small enough to be plain JSON.
local function smallData(owner, spec)
  local hash = key('dataset', datasetName(owner, cjson.decode(spec).datasetId))
  local packed = call('HSTRLEN', hash, 'packed') <= SMALL_BYTES and call('HGET', hash, 'packed')
  return packed and packed:sub(1, 1) == '{' and packed or nil
end

-- A worker gets one offer until it says again that it is free, so one that hangs delays only one job.
local function offerTicket(group)
  if call('HGET', key('totals'), 'queued') ~= '1' then return end
  local worker = call('SPOP', key('free'))
  if not worker then return end
  local offer = { ticket = reply.tickets[1], owner = group.owner, job = reply.job }
  offer.data = smallData(group.owner, reply.job.spec)
  if call('PUBLISH', key('offers', worker), cjson.encode(offer)) > 0 then reply.tickets = nil end
end
