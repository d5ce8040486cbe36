#!/bin/sh
# Solves a problem and runs a sweep with curl. It reads SITEQ_URL and SITEQ_API_KEY.
set -eu

api() {
  path=$1
  shift
  curl --silent --show-error --fail-with-body ${SITEQ_API_KEY:+--header "Authorization: Bearer $SITEQ_API_KEY"} \
    "${SITEQ_URL:-http://127.0.0.1:8080}$path" "$@"
}

# With jq, this is `jq -r .id`.
id() { grep -o '"id":"[^"]*"' | head -n 1 | cut -d '"' -f 4; }

# "Prefer: wait" holds the answer until the job has ended.
api /v1/jobs --header 'Content-Type: application/json' --header 'Prefer: wait=60' --data '{
  "data": { "points": [[0, 0], [1, 0], [9, 9], [9, 8], [40, 40]] },
  "model": { "maxCenters": 2, "openingCost": 1, "capacity": 3, "outlierPenalty": 5 }
}'
echo

# A file is stored once, however many jobs use it.
dataset=$(api /v1/datasets --header 'Content-Type: text/csv' --data-binary "@$(dirname "$0")/../data/towns.csv" | id)
batch=$(api /v1/batches --header 'Content-Type: application/json' --data '{
  "data": "'"$dataset"'",
  "model": { "outlierPenalty": 150 },
  "sweep": { "model.maxCenters": { "from": 2, "to": 4 } }
}' | id)

# The event stream ends when the batch does.
api "/v1/batches/$batch/events" --no-buffer | grep '^event:'
api "/v1/batches/$batch/results?format=csv"
