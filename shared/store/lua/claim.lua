--- @include claims offers
-- Trades a ticket for the next job of its lane, and starts an attempt under the caller's token.
proceedWhenFull()
if answerIfClaimed(args.token) then return end
local group = useTicket(args.ticket) and loadGroup(args.group)
if not group then return end
local waiting = countTickets(group, args.priority, -1)
claimNext(group, args.priority, args.token)
if reply.job then markFree(args.worker, false) end

-- New tickets join the back of the queue, so batches of one priority take turns.
if call('EXISTS', laneKey(group.id, args.priority)) == 1 then
  for _ = waiting + 1, math.min(args.window, group.counts.queued) do
    issueSolveTicket(group, args.priority, group.kind)
  end
end
saveGroup(group)
