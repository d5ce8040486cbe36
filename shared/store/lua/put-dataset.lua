--- @include datasets
local name = datasetName(args.owner, args.id)
storeDataset(name, args.info, ARGV[2])
call('ZADD', key('expiry', 'datasets'), now + args.retention, name)
reply.info = getJson(key('dataset', name), 'info')
