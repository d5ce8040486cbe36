--- @include datasets
-- Reads datasets in their order while they are stored as plain JSON, until it has enough bytes.
local PAGE_BYTES = 2 ^ 17
local bytes = 0
for _, id in ipairs(args.ids) do
  local packed = call('HGET', key('dataset', datasetName(args.owner, id)), 'packed')
  if not packed or string.sub(packed, 1, 1) ~= '{' or bytes >= PAGE_BYTES then return end
  append('texts', packed)
  bytes = bytes + #packed
end
