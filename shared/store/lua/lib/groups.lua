--- @include usage
-- A group is what one request submitted: a lone job or a batch. One hash holds it, with fields `<index>:<part>` for
-- its jobs. A job that nothing has happened to has no state field, so a sweep costs nothing until it runs.
local STATUSES = { 'queued', 'running', 'completed', 'failed', 'cancelled' }

local function loadGroup(id)
  return getJson(key('group', id), 'meta')
end

local function isExpired(group)
  return group.finishedAt and group.pendingWebhooks == 0 and group.finishedAt + group.retention <= now
end

-- The group that `args` names, if its owner asks and it is still kept.
local function findGroup()
  local group = loadGroup(args.group)
  if not group or group.owner ~= args.owner or group.kind ~= args.kind then return nil end
  if args.index and args.index >= group.total then return nil end
  if isExpired(group) then return nil end
  return group
end

local function getPart(group, index, part)
  return call('HGET', key('group', group.id), index .. ':' .. part) or nil
end

local function setPart(group, index, part, value)
  if value then call('HSET', key('group', group.id), index .. ':' .. part, value) end
end

local function loadJob(group, index)
  local job = getJson(key('group', group.id), index .. ':state') or { status = 'queued', attempts = 0, version = 1 }
  -- Cancelling a batch does not visit its queued jobs.
  if job.status == 'queued' and group.cancelledAt then
    job.status, job.finishedAt, job.version = 'cancelled', group.cancelledAt, job.version + 1
  end
  if job.isInvalid then job.finishedAt = group.createdAt end
  return job
end

local function isUnfinished(job)
  return job.status == 'queued' or job.status == 'running'
end

local function labelOf(group, index)
  return group.ownLabels and getPart(group, index, 'label') or group.label
end

local function metadataOf(group, subject)
  return group.hasMetadata and (getPart(group, subject, 'metadata') or getPart(group, 'batch', 'metadata') or 'null')
end

local function batchStatus(group)
  if not group.finishedAt then return group.started and 'running' or 'queued' end
  return group.cancelledAt and 'cancelled' or 'completed'
end

-- Only a job that has ended shows its centers.
local function viewJob(group, index, job)
  return {
    group = group.id, kind = group.kind, sequence = group.sequence, createdAt = group.createdAt,
    index = index, state = job, label = labelOf(group, index), spec = getPart(group, index, 'spec'),
    metadata = metadataOf(group, index), retentionSeconds = group.retentionSeconds,
    webhook = group.ownWebhooks and getPart(group, index, 'webhook') or nil,
    result = job.startedAt and getPart(group, index, 'result') or nil,
    centers = job.startedAt and job.finishedAt and not args.withoutCenters and getPart(group, index, 'centers') or nil,
    hold = job.status == 'queued' and not job.token and holdOf(group.owner) or nil,
  }
end

local function viewBatch(group)
  return {
    group = group.id, sequence = group.sequence, version = group.version, status = batchStatus(group),
    label = group.label, total = group.total, counts = group.counts, createdAt = group.createdAt,
    finishedAt = group.finishedAt, webhook = group.webhook, reuse = group.reuse, invalid = group.invalid,
    metadata = metadataOf(group, 'batch'), retentionSeconds = group.retentionSeconds,
    hold = group.counts.queued > 0 and holdOf(group.owner) or nil,
  }
end

-- Wakes the watchers of one job and of its batch; with `*`, of every job.
local function announce(group, index)
  publish(key('changes', group.id), index)
end

local function saveJob(group, index, job)
  job.version = job.version + 1
  setPart(group, index, 'state', cjson.encode(job))
  announce(group, index)
end

local function saveGroup(group)
  group.version = group.version + 1
  call('HSET', key('group', group.id), 'meta', cjson.encode(group))
end
