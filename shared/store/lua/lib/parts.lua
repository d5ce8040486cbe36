--- @include blobs limits
-- The parts of a job that its attempts write. Each group has a set of its blobs, so that a purge need not read them.
local PARTS = { 'result', 'centers', 'assignment', 'certificate', 'log', 'history' }

-- The parts in `args` that differ from the stored ones, or nil if one is a blob that may have been removed.
local function changedParts(group, index)
  local changes, fields = {}, {}
  for at, part in ipairs(PARTS) do fields[at] = index .. ':' .. part end
  local stored = call('HMGET', key('group', group.id), unpack(fields))
  for at, part in ipairs(PARTS) do
    local value, field, old = args[part], fields[at], stored[at]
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
  local written = {}
  for _, change in ipairs(changes) do
    table.insert(written, change.field)
    table.insert(written, change.value)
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
  if written[1] then call('HSET', hash, unpack(written)) end
  addBytes(hash, group.owner, bytes)
end
