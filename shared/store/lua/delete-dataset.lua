--- @include datasets
-- Hides a dataset from its owner at once. Its bytes stay for the jobs that use it.
local name = datasetName(args.owner, args.id)
if call('HDEL', key('dataset', name), 'info') == 0 then return refuse('missing') end
call('ZREM', key('expiry', 'datasets'), name)
freeIfUnused(name)
