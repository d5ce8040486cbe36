--- @include deliveries
proceedWhenFull()
abandonDelivery(args.token)
offerDeliveries()
