--- @include groups

local function answer(group)
  reply.secret = group.secret
  if group.kind == 'job' then reply.job = viewJob(group, 0, loadJob(group, 0)) else reply.batch = viewBatch(group) end
end

-- Whether the idempotency key is known, in which case the reply is complete.
local function answerIfRepeated()
  local id = args.idempotency and call('HGET', key('idempotency'), args.idempotency)
  local earlier = id and loadGroup(id)
  if not earlier or isExpired(earlier) then return false end
  if earlier.fingerprint ~= args.fingerprint or earlier.kind ~= args.kind then
    refuse('fingerprint')
  else
    reply.replayed = true
    answer(earlier)
  end
  return true
end
