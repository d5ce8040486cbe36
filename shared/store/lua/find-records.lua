-- Says which records exist. It also writes, because a WAIT covers only what came before its connection's last write.
proceedWhenFull()
call('INCR', key('sequence'))
for _, record in ipairs(args.records) do append('found', call('HEXISTS', key(record[1]), record[2]) == 1) end
