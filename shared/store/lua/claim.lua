--- @include attempts
-- Trades a ticket for the next job of its lane, and starts an attempt under the caller's token.
proceedWhenFull()

local function answer(group, index, job)
  reply.owner, reply.job = group.owner, viewJob(group, index, job)
  reply.assignment, reply.log = getPart(group, index, 'assignment'), getPart(group, index, 'log')
end

-- The same token again: the first answer was lost on its way.
local group, index, job = loadAttempt(args.token)
if group then return answer(group, index, job) end

group = useTicket(args.ticket) and loadGroup(args.group)
if not group then return end
local waiting = countTickets(group, args.priority, -1)

repeat
  index = popIndex(group, args.priority)
  job = index and loadJob(group, index)
until not job or job.status == 'queued'
if not job then return saveGroup(group) end

if not job.startedAt then observe('wait', now - group.createdAt) end
setStatus(group, job, 'running')
job.attempts, job.startedAt, job.token, job.priority = job.attempts + 1, now, args.token, args.priority
saveJob(group, index, job)
call('HSET', key('attempts'), args.token, cjson.encode({ group = group.id, index = index }))
call('ZADD', key('leases'), now + args.lease, args.token)

-- New tickets join the back of the queue, so batches of one priority take turns.
if call('EXISTS', laneKey(group.id, args.priority)) == 1 then
  for _ = waiting + 1, math.min(args.window, group.counts.queued) do
    issueSolveTicket(group, args.priority, group.kind)
  end
end
group.started = true
saveGroup(group)
answer(group, index, job)
