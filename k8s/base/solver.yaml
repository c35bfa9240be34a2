# The CPU limit sets the number of workers. docs/deployment.md derives the sizes.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: solver
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: solver}
  template:
    metadata:
      labels: {app.kubernetes.io/name: solver}
    spec:
      containers:
        - name: service
          image: ica-solver:1.0.0
          resources:
            requests: {cpu: "1", memory: 384Mi}
            limits: {cpu: "1", memory: 1Gi}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: solver
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: solver}
---
apiVersion: v1
kind: Service
metadata:
  name: solver
spec:
  # Headless, so that the orchestrator finds every pod and balances each call itself.
  clusterIP: None
  selector: {app.kubernetes.io/name: solver}
  ports:
    - {name: grpc, port: 5000, targetPort: grpc}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: solver
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: solver}
  minReplicas: 2
  maxReplicas: 20
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 70}
