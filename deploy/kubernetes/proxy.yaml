apiVersion: apps/v1
kind: Deployment
metadata:
  name: terrace-proxy
spec:
  replicas: 2
  strategy:
    rollingUpdate: { maxSurge: 1, maxUnavailable: 0 }
  minReadySeconds: 5
  selector:
    matchLabels: { app.kubernetes.io/name: terrace-proxy }
  template:
    metadata:
      labels: { app.kubernetes.io/name: terrace-proxy }
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9464"
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 35
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/name: terrace-proxy }
      containers:
        - name: haproxy
          image: haproxy:3.0-alpine
          env:
            - name: NAMESPACE
              valueFrom:
                fieldRef: { fieldPath: metadata.namespace }
            # In full, because HAProxy does not use search domains.
            - name: TERRACE_REPLICAS
              value: terraced.$(NAMESPACE).svc.cluster.local
            - { name: TERRACE_PROXY_WEB, value: "0.0.0.0:9480" }
          resources:
            requests: { cpu: "1", memory: 256Mi }
            limits: { memory: 1Gi }
          ports:
            - { name: grpc, containerPort: 50051 }
            - { name: http, containerPort: 9464 }
            - { name: web, containerPort: 9480 }
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            periodSeconds: 2
            timeoutSeconds: 2
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 10
            timeoutSeconds: 5
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          lifecycle:
            # Keeps taking connections until the Service has stopped sending them.
            preStop:
              exec: { command: [sleep, "5"] }
          volumeMounts:
            - { name: config, mountPath: /usr/local/etc/haproxy, readOnly: true }
      volumes:
        - name: config
          configMap: { name: terrace-proxy }
---
# What game servers, and a cache or an ingress for players, connect to.
apiVersion: v1
kind: Service
metadata:
  name: terrace
spec:
  selector: { app.kubernetes.io/name: terrace-proxy }
  ports:
    - { name: grpc, port: 50051, targetPort: grpc }
    - { name: web, port: 9480, targetPort: web }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: terrace-proxy
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: terrace-proxy }
