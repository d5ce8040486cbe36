--- @include blobs datasets groups lanes limits

local function unlist(group)
  for _, status in ipairs(STATUSES) do call('ZREM', key('jobs', status, group.owner), group.id) end
  call('ZREM', key('jobs', 'all', group.owner), group.id)
  call('ZREM', key('batches', group.owner), group.id)
  -- Since the group expired, a new one may have taken its key.
  if group.idempotency and call('HGET', key('idempotency'), group.idempotency) == group.id then
    call('HDEL', key('idempotency'), group.idempotency)
  end
  call('HDEL', key('group', group.id), 'meta')
  call('HSETNX', key('group', group.id), 'owner', group.owner)
  call('ZADD', key('expiry', 'groups'), 0, group.id)
  announce(group, '*')
end

-- Discards some blobs of an unlisted group or, after the last, releases the datasets of one chunk. It frees the group
-- with its last chunk. Returns the amount of work done, and whether the group is gone.
local function purgeChunk(id)
  local BLOBS_AT_ONCE = 500
  local hash = key('group', id)
  local owner, bytes = unpack(call('HMGET', hash, 'owner', 'bytes'))
  if bytes then
    addBytes(hash, owner, 0 - bytes)
    reviewHold(owner)
  end
  local blobs = call('ZPOPMIN', key('group', id, 'blobs'), BLOBS_AT_ONCE)
  for at = 1, #blobs, 2 do discardBlob(blobs[at]) end
  if #blobs == 2 * BLOBS_AT_ONCE then return BLOBS_AT_ONCE, false end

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
  return 5 + #names + #blobs / 2, left <= 0
end
