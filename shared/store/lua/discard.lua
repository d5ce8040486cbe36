--- @include groups
-- Marks the chunks of a submission that will not be completed as expired, so that tidy.lua frees them.
proceedWhenFull()
if not loadGroup(args.group) then call('ZADD', key('expiry', 'groups'), 'XX', 0, args.group) end
