--- @include groups
-- A job, with one of its large parts.
local group = findGroup()
if not group then return refuse('missing') end
reply.job = viewJob(group, args.index, loadJob(group, args.index))
if args.part == 'log' or args.part == 'history' then
  reply.part = getPart(group, args.index, args.part)
elseif args.part == 'assignment' or not isUnfinished(reply.job.state) then
  reply.part = getPart(group, args.index, 'assignment')
  reply.job.centers = getPart(group, args.index, 'centers')
  reply.job.certificate = getPart(group, args.index, 'certificate')
end
