--- @include attempts
-- Stores a running attempt's progress, best solution and log.
local group, index, job = loadAttempt(args.token)
if not group then return refuse('stale') end
local isStarting = job.status == 'queued'
-- A full Redis must not keep a job from starting, for it would then never end.
if isStarting then proceedWhenFull() else stopWhenFull() end
if not storeReport(group, index, job) then return refuse('expired') end
reviewHold(group.owner)
if args.progress or isStarting then saveJob(group, index, job) end
if isStarting then saveGroup(group) end
