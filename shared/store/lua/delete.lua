--- @include purge
local group = findGroup()
if not group then return refuse('missing') end
if args.index and group.kind == 'batch' then return refuse('inBatch') end
if not group.finishedAt then return refuse('unfinished') end
proceedWhenFull()
unlist(group)
local _, gone = purgeChunk(group.id)
reply.more = not gone
