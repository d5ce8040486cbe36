--- @include blobs
-- Forgets the blobs that the caller has `removed`, and gives it more to remove. They come due again if it does not.
local AT_ONCE = 200
proceedWhenFull()
for _, name in ipairs(args.removed) do call('ZREM', key('blobs', 'garbage'), name) end

for _, name in ipairs(call('ZRANGEBYSCORE', key('blobs', 'pending'), '-inf', now, 'LIMIT', 0, AT_ONCE)) do
  takeReservation(name)
  discardBlob(name)
end
for _, name in ipairs(call('ZRANGEBYSCORE', key('blobs', 'garbage'), '-inf', now, 'LIMIT', 0, AT_ONCE)) do
  discardBlob(name, args.within)
  append('names', name)
end
