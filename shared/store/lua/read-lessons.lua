--- @include reuse
-- Reads the lessons that a batch still keeps, from number `from` on.
local group = loadGroup(args.group)
local lessons = group and group.lessons or { first = 0, next = 0 }
reply.first, reply.next = lessons.first, lessons.next
for number = math.max(lessons.first, args.from), lessons.next - 1 do
  append('entries', call('HGET', key('group', args.group), reuseField('lesson', number)))
end
