--- @include datasets
reply.info = getJson(key('dataset', datasetName(args.owner, args.id)), 'info')
