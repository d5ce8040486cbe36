--- @include groups
-- What the ended jobs of a batch with `reuse` leave for its later jobs. It is all in fields `reuse:…` of the group's hash.
local MOST_LESSONS = 256
local MOST_LESSON_BYTES = 32 * 2 ^ 20

local function reuseField(...)
  return 'reuse:' .. table.concat({ ... }, ':')
end

-- The profile of a job's stored assignment waits here until the job ends, which a cancel brings about with no worker.
local function keepProfile(group, index, profile)
  local hash, field = key('group', group.id), reuseField('profile', index)
  if profile then call('HSET', hash, field, profile) else call('HDEL', hash, field) end
end

-- Each dataset has a list of solutions that only grows, so a worker reads each entry once.
local function listSolution(group, index, job)
  local hash = key('group', group.id)
  local profile = call('HGET', hash, reuseField('profile', index))
  if not profile then return end
  local dataset, json = string.match(profile, '^(%S+) (.*)$')
  local position = call('HINCRBY', hash, reuseField('solutions', dataset), 1) - 1
  local entry = '[' .. index .. ',' .. tostring(job.status == 'failed') .. ',' .. json .. ']'
  call('HSET', hash, reuseField('solutions', dataset, position), entry)
  keepProfile(group, index, nil)
end

-- Drops the oldest lessons until the rest are within both limits.
local function dropLessons(group, mostLessons, mostBytes)
  local hash, lessons = key('group', group.id), group.lessons
  while lessons.next - lessons.first > mostLessons or lessons.bytes > mostBytes do
    for _, part in ipairs({ 'lesson', 'multipliers' }) do
      lessons.bytes = lessons.bytes - #call('HGET', hash, reuseField(part, lessons.first))
      call('HDEL', hash, reuseField(part, lessons.first))
    end
    lessons.first = lessons.first + 1
  end
end

-- The caller saves the group.
local function addLesson(group, lesson, multipliers)
  local lessons = group.lessons or { first = 0, next = 0, bytes = 0 }
  call('HSET', key('group', group.id),
    reuseField('lesson', lessons.next), lesson, reuseField('multipliers', lessons.next), multipliers)
  group.lessons = { first = lessons.first, next = lessons.next + 1, bytes = lessons.bytes + #lesson + #multipliers }
  dropLessons(group, MOST_LESSONS, MOST_LESSON_BYTES)
end
