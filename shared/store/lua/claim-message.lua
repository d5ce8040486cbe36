--- @include deliveries
-- Trades a ticket for the message whose turn it is, and opens a delivery under the caller's token.
local function takeTurn()
  local owner, receiver = peekLine()
  if not owner then return end
  local id = call('ZPOPMIN', key('messages', 'line', receiver, owner))[1]
  -- An API of format 1 that is still running can put one message in two lines, by dropping its owner.
  local isFree = call('HEXISTS', key('messages'), id) == 1 and call('HEXISTS', key('messages', 'held'), id) == 0
  local delivery = isFree and { id = id, owner = owner, receiver = receiver }
  if delivery then openDelivery(args.token, delivery) end
  fileLine(owner, receiver, true)
  return delivery
end

proceedWhenFull()
-- A delivery with this token means that the worker is repeating a claim whose reply was lost.
local delivery = getJson(key('messages', 'sending'), args.token) or useTicket('delivery', args.ticket) and takeTurn()
if delivery then
  call('ZADD', key('messages', 'leases'), now + args.lease, args.token)
  reply.message, reply.now = getJson(key('messages'), delivery.id), now
end
offerDeliveries()
