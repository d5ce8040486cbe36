--- @include transitions datasets submissions
-- Stores one chunk of a submission. Nobody sees the group until its last chunk, and if that never comes it expires.
local STAGING_MS = 10 * 60 * 1000
local hash = key('group', args.group)

if answerIfRepeated() then return end
local queued = args.total - (args.invalid or 0)
if not hasRoomFor(queued) then return refuse('limit') end
if tonumber(call('HGET', hash, 'chunks') or 0) ~= args.chunk - 1 then return refuse('expired') end
for _, dataset in ipairs(args.datasets) do
  if not dataset.info and not isReadable(datasetName(args.owner, dataset.id)) then
    reply.dataset = dataset.id
    return refuse('dataset')
  end
end
local objection = objectionTo(args.datasets)
if objection then return refuse(objection) end

call('HSET', hash, 'chunks', args.chunk, 'owner', args.owner)
local bytes = 0
for field, value in pairs(args.fields) do
  call('HSET', hash, field, value)
  bytes = bytes + #value
end
addBytes(hash, args.owner, bytes)
for _, range in ipairs(args.ranges) do
  call('RPUSH', laneKey(args.group, range.priority), range.first .. ' ' .. range.last)
end
local names = {}
for position, dataset in ipairs(args.datasets) do
  names[position] = datasetName(args.owner, dataset.id)
  if dataset.info then storeDataset(names[position], dataset.info, ARGV[position + 1]) end
  call('HINCRBY', key('dataset', names[position]), 'users', 1)
end
call('HSET', hash, 'datasets:' .. args.chunk, cjson.encode(names))
reviewHold(args.owner)

if not args.last then
  call('ZADD', key('expiry', 'groups'), now + STAGING_MS, args.group)
  return
end

local group = {
  id = args.group, owner = args.owner, kind = args.kind, label = args.label, total = args.total,
  webhook = args.webhook, ownLabels = args.ownLabels, ownWebhooks = args.ownWebhooks, reuse = args.reuse,
  idempotency = args.idempotency, fingerprint = args.fingerprint, secret = args.secret, retention = args.retention,
  trace = args.trace, hasMetadata = args.hasMetadata, retentionSeconds = args.retentionSeconds, invalid = args.invalid,
  sequence = call('INCR', key('sequence')), createdAt = now, version = 0, pendingWebhooks = 0, counts = {},
  tickets = {}, -- An API of format 1 that is still running needs this to retry the batch.
}
for _, status in ipairs(STATUSES) do group.counts[status] = 0 end
addToCount(group, 'queued', queued)
addUnfinished(group, queued)
count('submitted', group.total)
addUsage(group.owner, 'jobs', group.total)
for priority, jobs in pairs(queued > 0 and args.priorities or {}) do joinTurns(group, priority, jobs) end
if group.invalid then
  addToCount(group, 'failed', group.invalid)
  count('failed', group.invalid)
  for _, index in ipairs(args.toNotify) do notify(group, index) end
end
call('ZREM', key('expiry', 'groups'), group.id)
settle(group)

call('ZADD', key('jobs', 'all', group.owner), group.sequence, group.id)
if group.kind == 'batch' then call('ZADD', key('batches', group.owner), group.sequence, group.id) end
if group.idempotency then call('HSET', key('idempotency'), group.idempotency, group.id) end
answer(group)
