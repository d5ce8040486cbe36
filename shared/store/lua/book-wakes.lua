--- @include load
-- Decides how many wake calls the caller is to make, and books them in `wakes`, so that no other process makes them
-- too. A new worker's first heartbeat takes one booking. One that nobody takes lapses, and the call is made again.
local BOOKING_MS = 10000
-- A worker beats every second, so one that has been silent for this long was probably killed.
local SILENT_MS = 3000
-- More workers are called only after jobs have waited for a slot for this long.
local BEHIND_MS = 1000

local load = readLoad({})
local workers, slots, freeSlots = 0, 0, 0
for _, worker in ipairs(load.workers or {}) do
  if worker.heardAt > now - SILENT_MS then
    workers, slots, freeSlots = workers + 1, slots + worker.slots, freeSlots + worker.slots - worker.busy
  end
end
local booked = call('ZCOUNT', key('wakes'), now, '+inf')
local excess = load.ready.jobs - freeSlots

local behindSince = tonumber(call('GET', key('wakes', 'behind')))
if excess <= 0 and behindSince then call('DEL', key('wakes', 'behind')) end
if excess > 0 and not behindSince then call('SET', key('wakes', 'behind'), now) end

-- With no worker, a running job has lost its own, and needs one to recover it.
local isStranded = workers == 0 and load.ready.jobs + load.ready.webhooks + load.running > 0
local wanted = 0
if args.leaving then
  -- It does not wait for the bookings, since their calls may have gone to the very worker that is leaving.
  if isStranded or excess > 0 then wanted = 1 end
elseif booked == 0 and isStranded then
  wanted = 1
elseif booked == 0 and excess > 0 and behindSince and now - behindSince >= BEHIND_MS then
  -- The workers at most double in each step.
  wanted = math.min(workers, math.ceil(excess * workers / slots))
end

for _ = 1, math.min(wanted, args.maxWorkers - workers - booked) do
  call('SET', key('wakes', 'behind'), now)
  call('ZREMRANGEBYSCORE', key('wakes'), '-inf', now - 1)
  local booking = tostring(call('INCR', key('sequence')))
  call('ZADD', key('wakes'), now + BOOKING_MS, booking)
  append('bookings', booking)
end
reply.backlog = load.queued - load.held + load.running + load.dueWebhooks
