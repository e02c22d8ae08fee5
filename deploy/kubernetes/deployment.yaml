# Three read-only replicas. The claim kith-data holds social/ and transfers.csv.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: kith
spec:
  replicas: 3
  selector:
    matchLabels:
      app.kubernetes.io/name: kith
  template:
    metadata:
      labels:
        app.kubernetes.io/name: kith
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9464"
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false  # They would add variables named KITH_*.
      terminationGracePeriodSeconds: 15
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: kithd
          image: kith:0.2.0
          env:
            - {name: KITH_SOCIAL, value: /data/social}
            - {name: KITH_TRANSFERS, value: /data/transfers.csv}
            - {name: KITH_METRICS_LISTEN, value: "0.0.0.0:9464"}
            - {name: KITH_LOG_FORMAT, value: json}
          ports:
            - {name: grpc, containerPort: 50051}
            - {name: metrics, containerPort: 9464}
          # Health is NOT_SERVING until the data is loaded, which may take up to ten minutes here.
          startupProbe:
            grpc: {port: 50051}
            periodSeconds: 2
            failureThreshold: 300
          readinessProbe:
            grpc: {port: 50051}
            periodSeconds: 5
          livenessProbe:
            grpc: {port: 50051}
            periodSeconds: 10
            timeoutSeconds: 5
          # These limits set the thread count and the memory budget. A reload holds the old and the
          # new data at once.
          resources:
            requests: {cpu: "2", memory: 2Gi}
            limits: {cpu: "2", memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - {name: data, mountPath: /data, readOnly: true}
      volumes:
        - name: data
          persistentVolumeClaim: {claimName: kith-data, readOnly: true}
