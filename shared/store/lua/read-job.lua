--- @include groups
-- A job, with one of its large parts.
local group = findGroup()
if not group then return refuse('missing') end
reply.job = viewJob(group, args.index, loadJob(group, args.index))
if args.part ~= 'finalAssignment' then reply.part = getPart(group, args.index, args.part)
elseif not isUnfinished(reply.job.state) then reply.part = getPart(group, args.index, 'assignment') end
