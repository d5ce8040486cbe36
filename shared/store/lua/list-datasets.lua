--- @include datasets period
-- Finds an owner's uploaded datasets from a position on, the last to expire first, and says where to go on. A position
-- is a time of expiry and the first digits of an id, by which Redis orders the datasets of one millisecond.
local STEP = 1000
local from, found = args.from, 0
local entries = call(
  'ZREVRANGEBYSCORE', key('expiry', 'datasets'), from and from.sequence or '+inf', now + 1, 'WITHSCORES', 'LIMIT', 0, STEP
)
for at = 1, #entries, 2 do
  local id, owner = string.match(entries[at], '^([^:]*):(.*)$')
  local item = { sequence = tonumber(entries[at + 1]), index = tonumber(string.sub(id, 4, 10), 16) }
  if found == args.limit or at == 2 * STEP - 1 then
    reply.next = item
    return
  end
  local isListed = from and item.sequence == from.sequence and item.index > from.index
  item.id, item.info = id, owner == args.owner and not isListed and getJson(key('dataset', entries[at]), 'info')
  if item.info and not isTooOld(item.info.createdAt) and not isTooNew(item.info.createdAt) then
    append('items', item)
    found = found + 1
  end
end
