--- @include groups metrics reuse shares turns webhooks
-- Every change of a job's status goes through here, and the script then calls `settle` once.

local function addToCount(group, status, amount)
  if amount == 0 then return end
  local before = group.counts[status]
  group.counts[status] = before + amount
  if before == 0 then call('ZADD', key('jobs', status, group.owner), group.sequence, group.id) end
  if before + amount == 0 then call('ZREM', key('jobs', status, group.owner), group.id) end
  if isUnfinished({ status = status }) then call('HINCRBY', key('totals'), status, amount) end
end

local function addUnfinished(group, amount)
  if call('HINCRBY', key('unfinished'), group.owner, amount) == 0 then call('HDEL', key('unfinished'), group.owner) end
end

local function hasRoomFor(jobs)
  return unfinishedOf(args.owner) + jobs <= args.limit
end

local function setStatus(group, job, status)
  addToCount(group, job.status, -1)
  addToCount(group, status, 1)
  job.status = status
end

local function endJob(group, index, job, status)
  closeAttempt(job)
  setStatus(group, job, status)
  job.finishedAt = now
  saveJob(group, index, job)
  addUnfinished(group, -1)
  count(status)
  if group.reuse then listSolution(group, index, job) end
  if group.ownWebhooks and getPart(group, index, 'webhook') then notify(group, index) end
end

-- Tells the worker of an attempt to stop solving.
local function revokeAttempt(token)
  publish(key('revoked'), token)
end

-- A running job keeps the best solution that its worker has stored.
local function cancelJob(group, index, job)
  if job.token then revokeAttempt(job.token) end
  endJob(group, index, job, 'cancelled')
end

local function requeueJob(group, index, job, push)
  closeAttempt(job)
  setStatus(group, job, 'queued')
  saveJob(group, index, job)
  call(push, laneKey(group.id, job.priority), index .. ' ' .. index)
  joinTurns(group, job.priority, 1)
end

-- Gives a failed job a new set of attempts. Its group has then not ended, and does not expire.
local function retryJob(group, index, job)
  job.attempts, job.error, job.carries, job.finishedAt, group.finishedAt = 0, nil, nil, nil, nil
  call('ZREM', key('expiry', 'groups'), group.id)
  requeueJob(group, index, job, 'RPUSH')
  addUnfinished(group, 1)
end

-- Saves the group, and ends it if its last job has ended.
local function settle(group)
  if not group.finishedAt and group.counts.queued + group.counts.running == 0 then
    group.finishedAt = now
    dropLanes(group.id)
    if group.lessons then dropLessons(group, 0, 0) end
    call('ZADD', key('expiry', 'groups'), now + group.retention, group.id)
    if group.webhook then notify(group) end
  end
  saveGroup(group)
end
