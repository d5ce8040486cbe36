--- @include claims offers
-- Stores a result. While one lane holds all that waits there is no order to keep, so with `nextToken` the slot goes
-- straight on to that lane's next job. This saves three of the four round trips that a job costs.
proceedWhenFull()
local group, index, job = loadAttempt(args.token)
if not group then
  if args.nextToken and answerIfClaimed(args.nextToken) then return end
  return refuse('stale')
end
storeReport(group, index, job)
observe('solve', now - job.startedAt)
count(args.outcome)
endJob(group, index, job, 'completed')

local hasOneLane = next(group.tickets, (next(group.tickets))) == nil
if args.nextToken and hasOneLane and group.counts.queued == tonumber(call('HGET', key('totals'), 'queued')) then
  claimNext(group, job.priority, args.nextToken)
end
if args.nextToken and not reply.job then markFree(args.worker, true) end
settle(group)
