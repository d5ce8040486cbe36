--- @include purge
-- Frees a bounded amount of what has expired. A group stays while one of its webhooks is still being tried.
local POSTPONE_MS = 60 * 1000
local BUDGET = 1000
local work = 0

while work < BUDGET do
  local id = call('ZRANGEBYSCORE', key('expiry', 'groups'), '-inf', now, 'LIMIT', 0, 1)[1]
  if not id then break end
  proceedWhenFull()
  local group = loadGroup(id)
  if group and group.pendingWebhooks > 0 then
    call('ZADD', key('expiry', 'groups'), now + POSTPONE_MS, id)
    work = work + 1
  else
    if group then unlist(group) end
    work = work + purgeChunk(id)
  end
end

local names = call('ZRANGEBYSCORE', key('expiry', 'datasets'), '-inf', now, 'LIMIT', 0, BUDGET)
for _, name in ipairs(names) do
  call('ZREM', key('expiry', 'datasets'), name)
  freeIfUnused(name)
end
reply.more = work >= BUDGET or #names == BUDGET
