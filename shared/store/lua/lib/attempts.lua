--- @include parts transitions

-- The group, index and job of an attempt, or nil if it is over.
local function loadAttempt(token)
  local attempt = getJson(key('attempts'), token)
  if not attempt then return nil end
  local group = loadGroup(attempt.group)
  return group, attempt.index, loadJob(group, attempt.index)
end

local function showRunning(group, job, startedAt)
  if not job.startedAt then observe('wait', startedAt - group.createdAt) end
  setStatus(group, job, 'running')
  job.startedAt, job.claimedAt, group.started = startedAt, nil, true
end

-- Returns false, having changed nothing, if the caller must put its blobs again.
local function storeReport(group, index, job)
  local changes = changedParts(group, index)
  if not changes then return false end
  if job.status == 'queued' then showRunning(group, job, job.claimedAt) end
  if group.reuse and args.assignment then keepProfile(group, index, args.profile) end
  job.progress = args.progress or job.progress
  -- The next attempt goes on from this result's time and bound. Format 1 never set this, and its bounds could be false.
  if args.result then job.carries = true end
  storeParts(group, changes)
  return true
end

-- Returns a job to the front of its lane. An attempt that ended in a `failure` counts, and the last one fails the job.
local function releaseAttempt(group, index, job, failure)
  if failure then count('lostAttempts') else job.attempts = job.attempts - 1 end
  if failure and job.attempts >= args.maxAttempts then
    job.error = failure
    endJob(group, index, job, 'failed')
  else
    requeueJob(group, index, job, 'LPUSH')
    call('RPUSH', key('resumed', job.priority), group.id)
  end
  settle(group)
end
