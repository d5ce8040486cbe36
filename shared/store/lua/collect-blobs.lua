--- @include blobs
-- Forgets the blobs that the caller has `removed`, and gives it more to remove. They come due again if it does not.
local AT_ONCE = 200
-- A store that was slow may carry out a put long after its writer gave up, so such a name is removed once more.
local AGAIN_MS = 15 * 60 * 1000
proceedWhenFull()
for _, name in ipairs(args.removed) do call('ZREM', key('blobs', 'garbage'), name) end

for _, name in ipairs(call('ZRANGEBYSCORE', key('blobs', 'pending'), '-inf', now, 'LIMIT', 0, AT_ONCE)) do
  takeReservation(name)
  discardBlob(name)
  discardBlob(name .. ' again', AGAIN_MS)
end
for _, name in ipairs(call('ZRANGEBYSCORE', key('blobs', 'garbage'), '-inf', now, 'LIMIT', 0, AT_ONCE)) do
  discardBlob(name, args.within)
  append('names', name)
end
