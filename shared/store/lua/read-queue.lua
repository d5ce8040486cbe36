local totals = call('HMGET', key('totals'), 'queued', 'running')
reply.queued, reply.running = tonumber(totals[1] or 0), tonumber(totals[2] or 0)
reply.dueWebhooks = call('ZCOUNT', key('messages', 'due'), '-inf', now)

local firstToLapse = call('ZRANGE', key('leases'), 0, 0, 'WITHSCORES')[2]
reply.shortestLease = firstToLapse and firstToLapse - now

for _, json in ipairs(call('HVALS', key('workers', 'live'))) do
  local worker = cjson.decode(json)
  if worker.expiresAt > now then append('workers', worker) end
end
