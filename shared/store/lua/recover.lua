--- @include attempts
-- Ends the attempts whose lease has lapsed, and queues their jobs again or fails them.
for _, token in ipairs(call('ZRANGEBYSCORE', key('leases'), '-inf', now, 'LIMIT', 0, 200)) do
  proceedWhenFull()
  local group, index, job = loadAttempt(token)
  releaseAttempt(group, index, job, args.failure)
  append('jobs', { group = group.id, kind = group.kind, index = index })
end
