local function count(name, amount)
  call('HINCRBY', key('metrics'), name, amount or 1)
end

-- Bucket n counts durations of up to 2^n milliseconds.
local function observe(name, milliseconds)
  local bucket = 0
  while milliseconds > 2 ^ bucket do bucket = bucket + 1 end
  count(name .. ':' .. bucket)
  count(name .. ':sum', math.max(0, milliseconds))
end
