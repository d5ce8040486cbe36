--- @include offers
-- Renews a worker's entry and its leases, and tells it which of its attempts are over.
-- A call with no entry removes the worker.
proceedWhenFull()
if args.entry then
  args.entry.expiresAt = now + args.lease
  call('HSET', key('workers'), args.id, cjson.encode(args.entry))
else
  call('HDEL', key('workers'), args.id)
end
markFree(args.id, args.entry and args.entry.busy < args.entry.slots)

for _, token in ipairs(args.tokens) do
  if call('ZSCORE', key('leases'), token) then call('ZADD', key('leases'), now + args.lease, token)
  else append('revoked', token) end
end

reply.slots = 0
for _, json in ipairs(call('HVALS', key('workers'))) do
  local worker = cjson.decode(json)
  if worker.expiresAt <= now then
    call('HDEL', key('workers'), worker.id)
    markFree(worker.id, false)
  else
    reply.slots = reply.slots + worker.slots
  end
end
