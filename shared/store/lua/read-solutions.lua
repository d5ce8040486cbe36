--- @include reuse
-- Reads a page of the solutions that a batch has listed for one dataset.
local PAGE_BYTES = 2 ^ 18
local hash = key('group', args.group)
local count = tonumber(call('HGET', hash, reuseField('solutions', args.dataset)) or 0)
local position, bytes = args.from, 0
-- The caller asks for its last entry again, so a page needs two to get any further.
while position < count and (bytes < PAGE_BYTES or position < args.from + 2) do
  local entry = call('HGET', hash, reuseField('solutions', args.dataset, position))
  append('entries', entry)
  position, bytes = position + 1, bytes + #entry
end
reply.more = position < count
