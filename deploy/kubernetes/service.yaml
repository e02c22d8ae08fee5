# Headless: the name resolves to every ready replica, so that gRPC clients can balance calls.
apiVersion: v1
kind: Service
metadata:
  name: kith
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/name: kith
  ports:
    - {name: grpc, port: 50051, targetPort: grpc, appProtocol: grpc}
