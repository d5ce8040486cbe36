-- Renews a worker's entry and its leases, and tells it which of its attempts are over.
-- A call with no entry removes the worker.
proceedWhenFull()
if args.entry then
  args.entry.expiresAt = now + args.lease
  call('HSET', key('workers', 'live'), args.id, cjson.encode(args.entry))
else
  call('HDEL', key('workers', 'live'), args.id)
end

for _, token in ipairs(args.tokens) do
  if call('ZSCORE', key('leases'), token) then call('ZADD', key('leases'), now + args.lease, token)
  else append('revoked', token) end
end

for _, json in ipairs(call('HVALS', key('workers', 'live'))) do
  local worker = cjson.decode(json)
  if worker.expiresAt <= now then call('HDEL', key('workers', 'live'), worker.id) end
end
