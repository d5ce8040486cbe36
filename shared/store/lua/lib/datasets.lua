-- A dataset is kept while a group uses it, and while the retention that began with its upload lasts.

local function datasetName(owner, id)
  return id .. ':' .. owner
end

local function isReadable(name)
  return call('HEXISTS', key('dataset', name), 'info') == 1
end

local function storeDataset(name, info, packed)
  info.createdAt = now
  call('HSETNX', key('dataset', name), 'info', cjson.encode(info))
  -- Deleting the dataset removes `info`, and its jobs still show how it was read.
  call('HSETNX', key('dataset', name), 'summary', info.summary)
  call('HSETNX', key('dataset', name), 'packed', packed)
end

local function freeIfUnused(name)
  local users = tonumber(call('HGET', key('dataset', name), 'users') or 0)
  if users == 0 and not call('ZSCORE', key('expiry', 'datasets'), name) then call('UNLINK', key('dataset', name)) end
end
