--- @include blobs groups
-- Reads a batch's ended jobs whole, from an index on, until it has enough jobs or bytes. It says where to go on.
local PAGE_BYTES = 2 ^ 18
local MOST_STEPS = 2000
-- A reference tells only the compressed size of its blob.
local COMPRESSION = 8

local group = findGroup()
if not group then return refuse('missing') end
local found, bytes = 0, 0
for index = args.from, group.total - 1 do
  if found == args.limit or bytes >= PAGE_BYTES or index == args.from + MOST_STEPS then
    reply.next = index
    return
  end
  local job = loadJob(group, index)
  if not isUnfinished(job) then
    local view = viewJob(group, index, job)
    view.assignment, view.certificate = getPart(group, index, 'assignment'), getPart(group, index, 'certificate')
    append('items', view)
    found = found + 1
    for _, value in pairs(view) do
      if type(value) == 'string' then bytes = bytes + sizeOf(value) * (blobOf(value) and COMPRESSION or 1) end
    end
    bytes = bytes + #(job.error or '')
  end
end
