-- Renews the leases of a worker's deliveries, and tells it which of them are over.
proceedWhenFull()
for _, token in ipairs(args.tokens) do
  if call('ZSCORE', key('messages', 'leases'), token) then call('ZADD', key('messages', 'leases'), now + args.lease, token)
  else append('lost', token) end
end
