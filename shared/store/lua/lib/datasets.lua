--- @include blobs limits
-- A dataset is kept while a group uses it, and while the retention that began with its upload lasts.

local function datasetName(owner, id)
  return id .. ':' .. owner
end

local function isReadable(name)
  return call('HEXISTS', key('dataset', name), 'info') == 1
end

local function isStored(name)
  return call('HEXISTS', key('dataset', name), 'packed') == 1
end

-- Why these datasets of the caller cannot be stored, or nil. Their values are in ARGV, from the second place on.
-- Data that passes the owner's storage by itself is refused, because no deletion of results would let its work start.
local function objectionTo(datasets)
  local bytes = 0
  for position, dataset in ipairs(datasets) do
    if not mayStore(ARGV[position + 1]) then return 'expired' end
    if dataset.info and not isStored(datasetName(args.owner, dataset.id)) then bytes = bytes + sizeOf(ARGV[position + 1]) end
  end
  local most = limitsOf(args.owner).storedBytes
  if bytes > 0 and most and usageOf(args.owner, 'dataBytes') + bytes >= most then return 'storage' end
end

local function storeDataset(name, info, packed)
  local hash, blob = key('dataset', name), blobOf(packed)
  info.createdAt = now
  call('HSETNX', hash, 'info', cjson.encode(info))
  -- Deleting the dataset removes `info`, and its jobs still show how it was read.
  call('HSETNX', hash, 'summary', info.summary)
  if blob then takeReservation(blob) end
  if call('HSETNX', hash, 'packed', packed) == 0 then return blob and discardBlob(blob) end
  if blob then call('HSET', hash, 'blob', blob) end
  addBytes(hash, args.owner, sizeOf(packed))
  addUsage(args.owner, 'dataBytes', sizeOf(packed))
end

local function freeIfUnused(name)
  local users, bytes, blob = unpack(call('HMGET', key('dataset', name), 'users', 'bytes', 'blob'))
  if tonumber(users or 0) ~= 0 or call('ZSCORE', key('expiry', 'datasets'), name) then return end
  call('UNLINK', key('dataset', name))
  if blob then discardBlob(blob) end
  local owner = string.match(name, ':(.*)')
  for _, figure in ipairs({ 'bytes', 'dataBytes' }) do addUsage(owner, figure, 0 - (bytes or 0)) end
  reviewHold(owner)
end
