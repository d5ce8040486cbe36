--- @include limits
-- Replaces the owners' limits with those of the API that calls it.
proceedWhenFull()
call('UNLINK', key('limits'))
for owner, limits in pairs(args.limits) do call('HSET', key('limits'), owner, limits) end
for _, owners in ipairs({ 'unfinished', 'held' }) do
  for _, owner in ipairs(call('HKEYS', key(owners))) do reviewHold(owner) end
end
