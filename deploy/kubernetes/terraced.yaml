apiVersion: apps/v1
kind: Deployment
metadata:
  name: terraced
spec:
  strategy:
    rollingUpdate: { maxSurge: 1, maxUnavailable: 0 }
  minReadySeconds: 5
  selector:
    matchLabels: { app.kubernetes.io/name: terraced }
  template:
    metadata:
      labels: { app.kubernetes.io/name: terraced }
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9464"
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 70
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
            matchLabels: { app.kubernetes.io/name: terraced }
      containers:
        - name: terraced
          image: terraced
          env:
            - { name: TERRACED_TOKENS, value: /etc/terrace/tokens }
            - { name: TERRACED_LOG_FORMAT, value: json }
            # The sites whose pages may read the web port, with commas between.
            - { name: TERRACED_ALLOW_ORIGIN, value: "" }
            # Long enough for the proxies to see /readyz fail. The drain then takes at most 22 s.
            - { name: TERRACED_DRAIN_DELAY_SECONDS, value: "5" }
            # Every private range. Narrow it to the cluster's pod network.
            - name: TERRACED_TRUSTED_PROXIES
              value: 10.0.0.0/8,172.16.0.0/12,192.168.0.0/16,100.64.0.0/10,fc00::/7
          # Workers, cache and stream budget follow these limits.
          resources:
            requests: { cpu: "2", memory: 2Gi }
            limits: { cpu: "2", memory: 2Gi }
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
            # Cluster DNS caches for 30 s, and until then the proxies may not know of this pod's
            # successor. Unlike minReadySeconds, this also covers evictions. Needs Kubernetes 1.30.
            preStop:
              sleep: { seconds: 35 }
          volumeMounts:
            - { name: tokens, mountPath: /etc/terrace, readOnly: true }
      volumes:
        - name: tokens
          secret: { secretName: terrace-tokens }
---
# Headless, so that its name gives the proxies the address of each replica.
apiVersion: v1
kind: Service
metadata:
  name: terraced
spec:
  clusterIP: None
  # The proxies check readiness themselves, sooner than DNS could tell them.
  publishNotReadyAddresses: true
  selector: { app.kubernetes.io/name: terraced }
  ports:
    - { name: grpc, port: 50051, targetPort: grpc }
    - { name: http, port: 9464, targetPort: http }
    - { name: web, port: 9480, targetPort: web }
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: terraced
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: terraced }
  minReplicas: 3
  # haproxy.cfg has 64 slots, which leaves room for those that start and stop during an update.
  maxReplicas: 24
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 60 }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: terraced
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: terraced }
