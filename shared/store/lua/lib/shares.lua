--- @include limits
-- The records of running attempts, and the solver time for which their owners are charged. A heartbeat charges the time
-- so far, and the worker gives the exact figure at the end.

local function openAttempt(token, attempt)
  attempt.since, attempt.paid = now, 0
  call('HSET', key('attempts'), token, cjson.encode(attempt))
  call('ZADD', key('leases'), now + args.lease, token)
  if attempt.isAlone then call('SADD', key('workers', 'alone'), attempt.worker) end
  addUsage(attempt.owner, 'running', 1)
  reviewHold(attempt.owner)
end

local function charge(attempt, milliseconds)
  if milliseconds == attempt.paid then return end
  addUsage(attempt.owner, 'solverMs', milliseconds - attempt.paid)
  advanceClock(attempt.priority, attempt.owner, milliseconds - attempt.paid)
  attempt.paid = milliseconds
end

-- An attempt may write only while its token is in `attempts`. Removing it shuts out a worker that lost the job.
local function closeAttempt(job)
  local token = job.token
  local attempt = token and getJson(key('attempts'), token)
  job.token = nil
  if not attempt then return end
  call('HDEL', key('attempts'), token)
  call('ZREM', key('leases'), token)
  -- The attempts of formats 1 and 2 have no owner.
  if not attempt.owner then return end
  if attempt.isAlone then call('SREM', key('workers', 'alone'), attempt.worker) end
  if args.solverMs then
    charge(attempt, args.solverMs)
    setUsage(attempt.owner, 'usualMs', math.ceil((usageOf(attempt.owner, 'usualMs', args.solverMs) + args.solverMs) / 2))
  end
  addUsage(attempt.owner, 'running', -1)
  reviewHold(attempt.owner)
end
