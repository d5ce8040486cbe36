-- Notes that a wake call has failed, so that it is made again soon.
local RETRY_MS = 2000
call('ZADD', key('wakes'), 'XX', now + RETRY_MS, args.booking)
