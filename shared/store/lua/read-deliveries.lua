--- @include groups
local group = findGroup()
if not group then return refuse('missing') end
reply.log = getPart(group, args.index or 'batch', 'deliveries')
