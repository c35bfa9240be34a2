apiVersion: apps/v1
kind: Deployment
metadata:
  name: valuation
spec:
  replicas: 1
  selector:
    matchLabels: {app.kubernetes.io/name: valuation}
  template:
    metadata:
      labels: {app.kubernetes.io/name: valuation}
    spec:
      containers:
        - name: service
          image: ica-valuation:1.0.0
          env:
            - {name: Ica__SolverAddress, value: "http://solver:5000"}
          resources:
            requests: {cpu: 100m, memory: 384Mi}
            limits: {cpu: "2", memory: 1Gi}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: valuation
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: valuation}
---
apiVersion: v1
kind: Service
metadata:
  name: valuation
spec:
  # Headless, so that the orchestrator finds every pod and balances each call itself.
  clusterIP: None
  selector: {app.kubernetes.io/name: valuation}
  ports:
    - {name: grpc, port: 5000, targetPort: grpc}
