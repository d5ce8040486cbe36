--- @include groups lanes datasets

local function unlist(group)
  for _, status in ipairs(STATUSES) do call('ZREM', key('jobs', status, group.owner), group.id) end
  call('ZREM', key('jobs', 'all', group.owner), group.id)
  call('ZREM', key('batches', group.owner), group.id)
  if group.idempotency then call('HDEL', key('idempotency'), group.idempotency) end
  call('HDEL', key('group', group.id), 'meta')
  call('ZADD', key('expiry', 'groups'), 0, group.id)
  announce(group, '*')
end

-- Releases the datasets of one chunk of an unlisted group, and frees the group with its last chunk.
-- Returns the amount of work done, and whether the group is gone.
local function purgeChunk(id)
  local hash = key('group', id)
  local left = call('HINCRBY', hash, 'chunks', -1)
  local names = getJson(hash, 'datasets:' .. (left + 1)) or {}
  for _, name in ipairs(names) do
    call('HINCRBY', key('dataset', name), 'users', -1)
    freeIfUnused(name)
  end
  if left <= 0 then
    dropLanes(id)
    call('UNLINK', hash)
    call('ZREM', key('expiry', 'groups'), id)
  end
  return 5 + #names, left <= 0
end
