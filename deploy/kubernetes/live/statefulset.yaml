# One server that takes appends. Its journal is on a claim of its own, the claim kith-data holds
# transfers.csv, and the secret kith-append holds the writers' token. Never scale it: each replica
# would keep a different journal.
apiVersion: v1
kind: Service
metadata:
  name: kith-live
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/name: kith-live
  ports:
    - {name: grpc, port: 50051, targetPort: grpc, appProtocol: grpc}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: kith-live
spec:
  replicas: 1
  serviceName: kith-live
  selector:
    matchLabels:
      app.kubernetes.io/name: kith-live
  template:
    metadata:
      labels:
        app.kubernetes.io/name: kith-live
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
        fsGroup: 10001
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: kithd
          image: kith:0.2.0
          env:
            - {name: KITH_TRANSFERS, value: /data/transfers.csv}
            - {name: KITH_JOURNAL, value: /journal}
            - {name: KITH_APPEND_TOKEN_FILE, value: /secrets/token}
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
          # These limits set the thread count and the memory budget. A merge holds the old and the
          # new ledger at once.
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
            - {name: journal, mountPath: /journal}
            - {name: token, mountPath: /secrets, readOnly: true}
      volumes:
        - name: data
          persistentVolumeClaim: {claimName: kith-data, readOnly: true}
        - name: token
          secret: {secretName: kith-append}
  volumeClaimTemplates:
    - metadata: {name: journal}
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 10Gi}
