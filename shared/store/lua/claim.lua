--- @include attempts
-- Trades a ticket for the job whose turn it is at the ticket's priority, and starts an attempt under the caller's token.
-- It passes over a bounded number of cancelled jobs and empty lanes, and then asks to be called `again`.
local priority = args.priority
local steps = 1000

local function answerClaim(group, index, job)
  reply.owner, reply.reuse, reply.job = group.owner, group.reuse, viewJob(group, index, job)
  reply.trace = group.trace
  reply.assignment, reply.log = getPart(group, index, 'assignment'), getPart(group, index, 'log')
  if not reply.job.result then return end
  reply.job.certificate, reply.history = getPart(group, index, 'certificate'), getPart(group, index, 'history')
end

-- The first turn whose lane is not empty. It is nil if there is none, and has no `id` if the steps ran out.
local function findTurn()
  local turn
  repeat
    turn, steps = peekTurn(priority), steps - 1
  until not turn or turn.id or steps <= 0
  return turn
end

local function startAttempt(group, index, job)
  -- With reuse a job shows as running only from its first report, which holds the solution that it starts from.
  -- So no cancel finds it running without that solution. A suspect reports once its neighbours have ended.
  if group.reuse or job.isSuspect then job.claimedAt = now else showRunning(group, job, now) end
  job.attempts, job.token, job.priority = job.attempts + 1, args.token, priority
  saveJob(group, index, job)
  openAttempt(args.token, {
    group = group.id, index = index, owner = group.owner, priority = priority, worker = args.worker, isAlone = job.isSuspect,
  })
  saveGroup(group)
  answerClaim(group, index, job)
end

-- An attempt with this token means that the worker is repeating a claim whose reply was lost.
local claimed = { loadAttempt(args.token) }
if claimed[1] then return answerClaim(unpack(claimed)) end
if not call('ZSCORE', key('outbox', priority), args.ticket) then return refuse('used') end
for _, worker in ipairs(call('SMEMBERS', key('workers', 'alone'))) do
  if worker == args.worker then return refuse('alone') end
end
stopWhenFull()

local waiting = tonumber(call('HGET', key('waiting'), priority) or 0)
local turn = findTurn()
while turn and turn.id and steps > 0 and not reply.job do
  local group, index = loadGroup(turn.id), popIndex(turn.id, priority)
  -- A lane has no group only if Redis's log was cut inside a submit.
  local job = group and loadJob(group, index)
  waiting = waiting - 1
  if job and job.status == 'queued' then
    passTurn(priority, turn)
    startAttempt(group, index, job)
  end
  if waiting <= 0 or not reply.job then turn = findTurn() end
end

-- While any lane may be open the count stays positive, so the priority always has a ticket.
if turn then call('HSET', key('waiting'), priority, math.max(waiting, 1)) else call('HDEL', key('waiting'), priority) end
reply.again = turn ~= nil and not reply.job
if reply.again then return end
useTicket(priority, args.ticket)
if turn then addWaiting(priority, 0) end
