--- @include transitions
local group = findGroup()
if not group then return refuse('missing') end
local job = loadJob(group, args.index)
-- The caller is repeating a request whose answer was lost.
if args.retryKey and job.retryKey == args.retryKey then return end
reply.status = job.status
if job.status ~= 'failed' then return refuse('status') end
if job.isInvalid then return refuse('invalid') end
if group.cancelledAt then return refuse('cancelled') end
if not hasRoomFor(1) then return refuse('limit') end
stopWhenFull()
job.retryKey = args.retryKey
retryJob(group, args.index, job)
saveGroup(group)
