--- @include groups limits
-- Sets the counts of unfinished jobs to what the groups say. They can differ only after Redis has replayed a part of a
-- script from a log that was cut. It does nothing while there are too many groups to count in one step.
local budget = 1000
local totals, unfinished = { queued = 0, running = 0 }, {}

for _, owner in ipairs(call('HKEYS', key('unfinished'))) do
  unfinished[owner] = 0
  for status, total in pairs(totals) do
    local list = key('jobs', status, owner)
    budget = budget - call('ZCARD', list)
    if budget < 0 then return end
    for _, id in ipairs(call('ZRANGE', list, 0, -1)) do
      local group = loadGroup(id)
      if group then
        total, unfinished[owner] = total + group.counts[status], unfinished[owner] + group.counts[status]
      else
        call('ZREM', list, id)
      end
    end
    totals[status] = total
  end
end

local function mend(hash, field, right)
  local stored = tonumber(call('HGET', key(hash), field)) or 0
  if stored == right then return end
  proceedWhenFull()
  if right == 0 then call('HDEL', key(hash), field) else call('HSET', key(hash), field, right) end
  append('mended', hash .. ' ' .. field .. ' from ' .. stored .. ' to ' .. right)
end

local running = {}
for _, json in ipairs(call('HVALS', key('attempts'))) do
  local owner = cjson.decode(json).owner
  running[owner] = (running[owner] or 0) + 1
end
for status, total in pairs(totals) do mend('totals', status, total) end
for owner, jobs in pairs(unfinished) do
  mend('unfinished', owner, jobs)
  mend('usage', 'running:' .. owner, running[owner] or 0)
  if reply.mended then reviewHold(owner) end
end
