# The API, and workers that KEDA scales from zero. Build and push the image, put its name here, and make the secret:
#
#   kubectl create secret generic siteq --from-literal=REDIS_URL=rediss://:password@host:6380 \
#     --from-literal=SITEQ_API_KEYS=team:first-secret,keda:second-secret --from-literal=KEDA_KEY=second-secret
apiVersion: apps/v1
kind: Deployment
metadata:
  name: siteq-api
spec:
  replicas: 2
  selector:
    matchLabels: { app: siteq-api }
  template:
    metadata:
      labels: { app: siteq-api }
    spec:
      enableServiceLinks: false
      securityContext: { runAsNonRoot: true }
      containers:
        - name: api
          image: siteq:0.3.0
          args: [api, --host, 0.0.0.0]
          envFrom: [{ secretRef: { name: siteq } }]
          ports: [{ containerPort: 8080 }]
          livenessProbe:
            httpGet: { path: /healthz, port: 8080 }
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /readyz, port: 8080 }
            timeoutSeconds: 5
---
apiVersion: v1
kind: Service
metadata:
  name: siteq-api
spec:
  selector: { app: siteq-api }
  ports: [{ port: 8080 }]
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: siteq-worker
spec:
  selector:
    matchLabels: { app: siteq-worker }
  template:
    metadata:
      labels: { app: siteq-worker }
    spec:
      enableServiceLinks: false
      securityContext: { runAsNonRoot: true }
      containers:
        - name: worker
          image: siteq:0.3.0
          args: [worker, --concurrency, "2", --host, 0.0.0.0, --port, "8080"]
          env:
            - name: REDIS_URL
              valueFrom: { secretKeyRef: { name: siteq, key: REDIS_URL } }
          readinessProbe:
            httpGet: { path: /healthz, port: 8080 }
            timeoutSeconds: 5
          # A worker that has been unable to take jobs for two minutes is replaced. A failover takes less.
          livenessProbe:
            httpGet: { path: /healthz, port: 8080 }
            timeoutSeconds: 5
            periodSeconds: 10
            failureThreshold: 12
          # The solvers' memory limits follow from this one, so a job that is too large fails alone.
          resources:
            requests: { cpu: "2", memory: 2Gi }
            limits: { memory: 6Gi }
---
apiVersion: keda.sh/v1alpha1
kind: TriggerAuthentication
metadata:
  name: siteq
spec:
  secretTargetRef: [{ parameter: token, name: siteq, key: KEDA_KEY }]
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: siteq-worker
spec:
  scaleTargetRef: { name: siteq-worker }
  minReplicaCount: 0
  maxReplicaCount: 50
  pollingInterval: 5
  cooldownPeriod: 60
  triggers:
    - type: metrics-api
      authenticationRef: { name: siteq }
      metadata:
        # KEDA calls from its own namespace: replace "default" with yours.
        url: http://siteq-api.default.svc:8080/v1/queue
        valueLocation: slotsNeeded
        # Each worker has two slots.
        targetValue: "2"
        authMode: bearer
