--- @include groups labels period
-- Finds batches from a position on, newest first, and says where to go on.
local STEP = 500
local from = args.from and args.from.sequence or '+inf'
local found = 0
for position, id in ipairs(call('ZREVRANGEBYSCORE', key('batches', args.owner), from, '-inf', 'LIMIT', 0, STEP)) do
  local group = loadGroup(id)
  if isTooOld(group.createdAt) then return end
  if found == args.limit or position == STEP then
    reply.next = { sequence = group.sequence, index = 0 }
    return
  end
  local hasStatus = not args.status or batchStatus(group) == args.status
  if hasStatus and not isTooNew(group.createdAt) and isWanted(group.label) then
    append('items', viewBatch(group))
    found = found + 1
  end
end
