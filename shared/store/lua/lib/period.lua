-- A list's filter by the time of creation. The period includes its start, and not its end.
local function isTooOld(createdAt)
  return args.createdAfter and createdAt < args.createdAfter
end

local function isTooNew(createdAt)
  return args.createdBefore and createdAt >= args.createdBefore
end
