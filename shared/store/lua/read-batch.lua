--- @include groups
local group = findGroup()
if not group then return refuse('missing') end
reply.batch = viewBatch(group)
