--- @include attempts
-- Stores a result.
proceedWhenFull()
local group, index, job = loadAttempt(args.token)
if not group then return refuse('stale') end
storeReport(group, index, job)
observe('solve', now - job.startedAt)
count(args.outcome)
endJob(group, index, job, 'completed')
settle(group)
