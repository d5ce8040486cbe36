--- @include transitions
local group = findGroup()
if not group then return refuse('missing') end
local job = loadJob(group, args.index)
if isUnfinished(job) then
  proceedWhenFull()
  cancelJob(group, args.index, job)
  settle(group)
end
