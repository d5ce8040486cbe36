--- @include attempts
-- Stores a result.
proceedWhenFull()
local group, index, job = loadAttempt(args.token)
if not group then return refuse('stale') end
if not storeReport(group, index, job) then return refuse('expired') end
if args.lesson then addLesson(group, args.lesson, ARGV[2]) end
observe('solve', now - job.startedAt)
count(args.outcome)
endJob(group, index, job, 'completed')
settle(group)
