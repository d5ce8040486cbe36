local message = getJson(key('messages'), args.id)
if message and message.ticket == args.ticket then reply.message, reply.age = message, now - message.since end
