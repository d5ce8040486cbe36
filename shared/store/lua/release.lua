--- @include attempts
-- Ends an attempt that did not complete its job.
proceedWhenFull()
local group, index, job = loadAttempt(args.token)
if not group then return refuse('stale') end
if not storeReport(group, index, job) then return refuse('expired') end
-- The bound of a solver that failed is not to be trusted.
if args.failure then job.carries = nil end
releaseAttempt(group, index, job, args.failure)
