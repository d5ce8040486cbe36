--- @include attempts
-- Cancels a batch by marking its group, without visiting each queued job. Jobs with a webhook of their own must be
-- visited, so those are cancelled first, one range of indexes in each call.
local JOBS_PER_CALL = 500
local group = findGroup()
if not group then return refuse('missing') end
if group.finishedAt then return end
proceedWhenFull()

if group.ownWebhooks then
  local last = math.min(args.from + JOBS_PER_CALL, group.total) - 1
  for index = args.from, last do
    local job = loadJob(group, index)
    if isUnfinished(job) and getPart(group, index, 'webhook') then cancelJob(group, index, job) end
  end
  if last < group.total - 1 and group.counts.queued + group.counts.running > 0 then
    reply.next = last + 1
    return saveGroup(group)
  end
end

for _, json in ipairs(call('HVALS', key('attempts'))) do
  local attempt = cjson.decode(json)
  if attempt.group == group.id then cancelJob(group, attempt.index, loadJob(group, attempt.index)) end
end
local queued = group.counts.queued
addToCount(group, 'queued', -queued)
addToCount(group, 'cancelled', queued)
addUnfinished(group, 0 - queued) -- not -queued: Redis refuses -0
count('cancelled', queued)
group.cancelledAt = now
settle(group)
announce(group, '*')
