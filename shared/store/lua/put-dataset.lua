--- @include datasets
local objection = objectionTo({ args })
if objection then return refuse(objection) end
local name = datasetName(args.owner, args.id)
storeDataset(name, args.info, ARGV[2])
reviewHold(args.owner)
call('ZADD', key('expiry', 'datasets'), now + args.retention, name)
reply.info = getJson(key('dataset', name), 'info')
