--- @include load
readLoad(reply)
