--- @include groups labels period
-- Finds jobs from a position on: groups newest first, or only the one named, and within a group by index.
-- It stops when its budget is spent, so that a rare label cannot hold Redis up, and says where to go on.
local budget, found = 2000, 0

-- Returns whether the list goes on with the next group.
local function scan(group, first)
  budget = budget - 1
  if isTooOld(group.createdAt) then
    reply.next = nil
    return false
  end
  if isTooNew(group.createdAt) then return true end
  if args.lone and group.kind ~= 'job' then return true end
  if args.status and group.counts[args.status] == 0 then return true end
  if not group.ownLabels and not isWanted(group.label) then return true end
  for index = first, group.total - 1 do
    if found == args.limit or budget <= 0 then
      reply.next = { sequence = group.sequence, index = index }
      return false
    end
    local job = loadJob(group, index)
    budget = budget - 1
    if (not args.status or job.status == args.status) and (not group.ownLabels or isWanted(labelOf(group, index))) then
      local view = viewJob(group, index, job)
      append('items', view)
      local bytes = #(view.result or '') + #(view.centers or '') + #(view.spec or '') + #(view.metadata or '')
      found, budget = found + 1, budget - 2 - bytes / 1000
    end
  end
  return true
end

if args.group then
  local group = findGroup()
  if not group then return refuse('missing') end
  scan(group, args.from and args.from.index or 0)
  return
end

local STEP = 500
local index = key('jobs', args.status or 'all', args.owner)
local ids = call('ZREVRANGEBYSCORE', index, args.from and args.from.sequence or '+inf', '-inf', 'LIMIT', 0, STEP)
for position, id in ipairs(ids) do
  local group = loadGroup(id)
  -- An entry has no group only if Redis's log was cut inside a submit.
  if group then
    if not scan(group, args.from and args.from.sequence == group.sequence and args.from.index or 0) then return end
    if #ids == STEP then reply.next = { sequence = group.sequence - 1, index = 0 } end
  end
end
