-- Every script starts with this file, after lines that check its permissions and define FORMAT.
-- KEYS[1] is the prefix, whose hash tag keeps all keys in one Cluster slot. ARGV[1] is JSON.
-- Users' text arrives as JSON within that JSON and is stored as it came. docs/storage.md lists the keys.
local call = redis.call
local args = cjson.decode(ARGV[1])

local time = call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)

local function key(...)
  return KEYS[1] .. table.concat({ ... }, ':')
end

local storedFormat = call('GET', key('format'))
if storedFormat and not (tonumber(storedFormat) and tonumber(storedFormat) <= tonumber(FORMAT)) then
  return redis.error_reply('NEWFORMAT ' .. storedFormat)
end

-- What the script returns. The libraries add to it too.
local reply = {}

local function append(name, value)
  reply[name] = reply[name] or {}
  table.insert(reply[name], value)
end

local function refuse(reason)
  reply.refused = reason
end

local function getJson(hash, field)
  local json = call('HGET', hash, field)
  return json and cjson.decode(json) or nil
end

-- Messages only save their listeners a wait, so a user with no permission for channels must not fail the script.
local function publish(channel, message)
  redis.pcall('PUBLISH', channel, message)
end

-- A full Redis stops a script only at its first write, and never at a deletion. Scripts that finish work or free
-- memory call this first. It deletes a key that does not exist, after which Redis lets them run to their end.
local function proceedWhenFull()
  call('DEL', key('nothing'))
end

-- The opposite, for a script whose first write might be a deletion.
local function stopWhenFull()
  call('SET', key('format'), FORMAT, 'NX')
end
