# SITEQ_API_KEYS=team:a-long-secret docker compose up --build --scale worker=4
version: "3.8"

x-siteq: &siteq
  build: .
  init: true
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  volumes: ["blobs:/blobs"]
  stop_grace_period: 30s
  depends_on:
    redis:
      condition: service_healthy

x-settings: &settings
  REDIS_URL: redis://redis:6379
  SITEQ_BLOB_URL: file:///blobs
  SITEQ_WEBHOOK_ALLOW: ${SITEQ_WEBHOOK_ALLOW:-}

services:
  # It publishes no port, so only the two services below can reach it.
  redis:
    image: redis:7-bookworm
    command: [redis-server, --appendonly, "yes", --appendfsync, always, --save, "", --maxmemory-policy, noeviction]
    restart: unless-stopped
    volumes: ["redis-data:/data"]
    healthcheck:
      test: [CMD-SHELL, "redis-cli ping | grep -q PONG"]
      interval: 2s
      retries: 150

  api:
    <<: *siteq
    command: [api, --host, 0.0.0.0]
    ports: ["${SITEQ_PUBLISH:-127.0.0.1:8080}:8080"]
    environment:
      <<: *settings
      SITEQ_API_KEYS: ${SITEQ_API_KEYS:?set it to owner:secret, with commas between several}
      SITEQ_OWNER_LIMITS: ${SITEQ_OWNER_LIMITS:-}
    healthcheck:
      test: [CMD, node, -e, "fetch('http://127.0.0.1:8080/readyz').then((answer) => process.exit(answer.ok ? 0 : 1))"]
      interval: 10s
      timeout: 5s

  worker:
    <<: *siteq
    command: [worker, --concurrency, "${WORKER_SLOTS:-1}", --port, "8080"]
    environment: *settings
    healthcheck:
      test: [CMD, node, -e, "fetch('http://127.0.0.1:8080/healthz').then((answer) => process.exit(answer.ok ? 0 : 1))"]
      interval: 10s
      timeout: 5s

volumes:
  redis-data:
  blobs:
