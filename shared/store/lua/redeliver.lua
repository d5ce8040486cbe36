--- @include webhooks
local group = findGroup()
if not group then return refuse('missing') end
local webhook, finishedAt = group.webhook, group.finishedAt
if args.index then
  webhook, finishedAt = getPart(group, args.index, 'webhook'), loadJob(group, args.index).finishedAt
end
if not webhook then return refuse('noWebhook') end
if not finishedAt then return refuse('unfinished') end
saveGroup(group) -- A full Redis refuses here, before anything has changed.
notify(group, args.index)
saveGroup(group)
