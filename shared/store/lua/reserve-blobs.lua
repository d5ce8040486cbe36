-- Reserves the names of blobs that are about to be put. The first call ties the data to the caller's blob store.
-- A full Redis may stand for a full disk, so it lets only the end of an attempt put blobs.
if args.isUrgent then proceedWhenFull() else stopWhenFull() end
call('HSETNX', key('blobs'), 'store', cjson.encode(args.store))
reply.blobStore = getJson(key('blobs'), 'store')
if reply.blobStore.id ~= args.store.id then return end
for _, name in ipairs(args.names) do call('ZADD', key('blobs', 'pending'), now + args.within, name) end
