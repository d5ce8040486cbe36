--- @include attempts
-- Stores a running attempt's progress, best solution and log.
local group, index, job = loadAttempt(args.token)
if not group then return refuse('stale') end
storeReport(group, index, job)
if args.progress then saveJob(group, index, job) end
