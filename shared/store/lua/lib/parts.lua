--- @include blobs limits
-- The parts of a job that its attempts write. Each group has a set of its blobs, so that a purge need not read them.
local PARTS = { 'result', 'centers', 'assignment', 'certificate', 'log', 'history' }

-- The parts in `args` that differ from the stored ones, or nil if one is a blob that may have been removed.
local function changedParts(group, index)
  local changes = {}
  for _, part in ipairs(PARTS) do
    local value, field = args[part], index .. ':' .. part
    local old = value and call('HGET', key('group', group.id), field)
    if value and value ~= old then
      if not mayStore(value) then return nil end
      table.insert(changes, { field = field, value = value, old = old })
    end
  end
  return changes
end

-- A replaced blob stays for the length of a lease, for those who are reading it, and in case a failover brings it back.
local function storeParts(group, changes)
  local hash, blobs, bytes = key('group', group.id), key('group', group.id, 'blobs'), 0
  for _, change in ipairs(changes) do
    call('HSET', hash, change.field, change.value)
    bytes = bytes + sizeOf(change.value) - sizeOf(change.old)
    local added, replaced = blobOf(change.value), blobOf(change.old)
    if added then
      takeReservation(added)
      call('ZADD', blobs, 0, added)
    end
    if replaced then
      call('ZREM', blobs, replaced)
      discardBlob(replaced, args.lease)
    end
  end
  addBytes(hash, group.owner, bytes)
end
