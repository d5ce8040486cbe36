reply.blobStore = getJson(key('blobs'), 'store')
