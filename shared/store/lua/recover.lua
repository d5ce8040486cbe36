--- @include attempts
-- Ends the attempts whose lease has lapsed, and queues their jobs again or fails them. Any of them may have killed its
-- worker, so each becomes a suspect, which runs alone. The loss counts only against a job that had no neighbour.
local lapsed = call('ZRANGEBYSCORE', key('leases'), '-inf', now, 'LIMIT', 0, 200)
if #lapsed == 0 then return end
proceedWhenFull()

local attempts, loads = {}, {}
local entries = call('HGETALL', key('attempts'))
for at = 1, #entries, 2 do
  local attempt = cjson.decode(entries[at + 1])
  attempts[entries[at]], loads[attempt.worker] = attempt, (loads[attempt.worker] or 0) + 1
end

-- The leases of one worker lapse at different times, so those that are left must remember that they had neighbours.
local lost = {}
for _, token in ipairs(lapsed) do lost[attempts[token].worker] = true end
for token, attempt in pairs(attempts) do
  if lost[attempt.worker] and loads[attempt.worker] > 1 then
    attempt.hadNeighbours = true
    call('HSET', key('attempts'), token, cjson.encode(attempt))
  end
end

for _, token in ipairs(lapsed) do
  local group, index, job = loadAttempt(token)
  job.isSuspect = true
  if attempts[token].hadNeighbours then count('lostAttempts') end
  releaseAttempt(group, index, job, not attempts[token].hadNeighbours and args.failure)
  append('jobs', { group = group.id, kind = group.kind, index = index })
end
