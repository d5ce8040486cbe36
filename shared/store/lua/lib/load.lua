--- @include usage
-- What waits for a worker, and who is there to do it.

local function isPaused(queue)
  return call('HEXISTS', key('bull', queue, 'meta'), 'paused') == 1
end

local function readLoad(load)
  local totals = call('HMGET', key('totals'), 'queued', 'running')
  load.queued, load.running = tonumber(totals[1] or 0), tonumber(totals[2] or 0)
  load.dueWebhooks = call('ZCOUNT', key('messages', 'due'), '-inf', now)
  -- No worker can start the queued jobs of an owner who is at a limit.
  load.held = 0
  for _, owner in ipairs(call('HKEYS', key('held'))) do
    load.held = math.min(load.queued, load.held + unfinishedOf(owner) - usageOf(owner, 'running'))
  end
  -- A worker could start on this much now.
  load.ready = {
    jobs = isPaused('solves') and 0 or load.queued - load.held,
    webhooks = isPaused('webhooks') and 0 or load.dueWebhooks,
  }

  local firstToLapse = call('ZRANGE', key('leases'), 0, 0, 'WITHSCORES')[2]
  load.shortestLease = firstToLapse and firstToLapse - now

  for _, json in ipairs(call('HVALS', key('workers', 'live'))) do
    local worker = cjson.decode(json)
    if worker.expiresAt > now then
      load.workers = load.workers or {}
      table.insert(load.workers, worker)
    end
  end
  return load
end
