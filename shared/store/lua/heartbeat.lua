--- @include shares
-- Renews a worker's entry and its leases, charges their time, and tells it which of its attempts are over.
-- A call with no entry removes the worker.
proceedWhenFull()
if args.entry then
  args.entry.heardAt, args.entry.expiresAt = now, now + args.lease
  if call('HSET', key('workers', 'live'), args.id, cjson.encode(args.entry)) == 1 then
    -- A new worker takes the newest booking, so that one whose call was lost lapses.
    call('ZREMRANGEBYRANK', key('wakes'), -1, -1)
  end
else
  call('HDEL', key('workers', 'live'), args.id)
end

for _, token in ipairs(args.tokens) do
  local attempt = getJson(key('attempts'), token)
  if attempt then
    charge(attempt, math.max(attempt.paid, now - attempt.since))
    call('HSET', key('attempts'), token, cjson.encode(attempt))
    call('ZADD', key('leases'), now + args.lease, token)
  else
    append('revoked', token)
  end
end

for _, json in ipairs(call('HVALS', key('workers', 'live'))) do
  local worker = cjson.decode(json)
  if worker.expiresAt <= now then call('HDEL', key('workers', 'live'), worker.id) end
end
