--- @include usage
for _, figure in ipairs({ 'solverMs', 'jobs', 'bytes', 'running' }) do reply[figure] = usageOf(args.owner, figure) end
reply.unfinished = unfinishedOf(args.owner)
