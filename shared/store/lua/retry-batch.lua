--- @include transitions
-- Queues the failed jobs in one range of a batch again, and says where the next range starts.
local JOBS_PER_CALL = 2000
local group = findGroup()
if not group then return refuse('missing') end
if group.cancelledAt then return refuse('cancelled') end
local failed = group.counts.failed - (group.invalid or 0)
if failed == 0 then return end
if args.from == 0 and not hasRoomFor(failed) then return refuse('limit') end
saveGroup(group) -- A full Redis refuses here, before anything has changed.

local last = math.min(args.from + JOBS_PER_CALL, group.total) - 1
for index = args.from, last do
  local job = loadJob(group, index)
  if job.status == 'failed' and not job.isInvalid then retryJob(group, index, job) end
end
saveGroup(group)
if last < group.total - 1 then reply.next = last + 1 end
