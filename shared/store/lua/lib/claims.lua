--- @include attempts

local function answerClaim(group, index, job)
  reply.owner, reply.job = group.owner, viewJob(group, index, job)
  reply.assignment, reply.log = getPart(group, index, 'assignment'), getPart(group, index, 'log')
end

-- Whether an attempt has this token already, which means that the worker is repeating a claim whose reply was lost.
local function answerIfClaimed(token)
  local group, index, job = loadAttempt(token)
  if group then answerClaim(group, index, job) end
  return group ~= nil
end

-- Starts an attempt at the next job of a lane, if it has one. The caller saves the group.
local function claimNext(group, priority, token)
  local index, job
  repeat
    index = popIndex(group, priority)
    job = index and loadJob(group, index)
  until not job or job.status == 'queued'
  if not job then return end

  if not job.startedAt then observe('wait', now - group.createdAt) end
  setStatus(group, job, 'running')
  job.attempts, job.startedAt, job.token, job.priority = job.attempts + 1, now, token, priority
  saveJob(group, index, job)
  call('HSET', key('attempts'), token, cjson.encode({ group = group.id, index = index }))
  call('ZADD', key('leases'), now + args.lease, token)
  group.started = true
  answerClaim(group, index, job)
end
