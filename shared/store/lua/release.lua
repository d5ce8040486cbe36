--- @include attempts
-- Ends an attempt that did not complete its job.
proceedWhenFull()
local group, index, job = loadAttempt(args.token)
if not group then return refuse('stale') end
storeReport(group, index, job)
releaseAttempt(group, index, job, args.failure)
