apiVersion: apps/v1
kind: Deployment
metadata:
  name: orchestrator
spec:
  replicas: 2
  selector:
    matchLabels: {app.kubernetes.io/name: orchestrator}
  template:
    metadata:
      labels: {app.kubernetes.io/name: orchestrator}
    spec:
      containers:
        - name: service
          image: ica-orchestrator:1.0.0
          resources:
            requests: {cpu: 250m, memory: 256Mi}
            limits: {cpu: "2", memory: 1Gi}
          ports:
            - {name: http, containerPort: 8080}
          env:
            - {name: Ica__HttpPort, value: "8080"}
            - {name: Ica__ValuationAddress, value: "http://valuation:5000"}
            - {name: Ica__TrainerAddress, value: "http://trainer:5000"}
            - {name: Ica__SolverAddress, value: "http://solver:5000"}
            - {name: Ica__DnsRefreshSeconds, value: "5"}
            - {name: Ica__ParallelCalls, value: "16"}
            # Used once Ica__JwtIssuer and Ica__JwtAudience are added. docs/deployment.md has each provider's claim.
            - {name: Ica__JwtRoleClaim, value: roles}
            - name: Ica__AuctioneerKey
              valueFrom:
                secretKeyRef: {name: ica, key: auctioneer-key}
            - name: Ica__Database
              valueFrom:
                secretKeyRef: {name: ica, key: database}
            # Only signed sales need it.
            - name: Ica__SigningKey
              valueFrom:
                secretKeyRef: {name: ica, key: signing-key, optional: true}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: orchestrator
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: orchestrator}
---
apiVersion: v1
kind: Service
metadata:
  name: orchestrator
spec:
  selector: {app.kubernetes.io/name: orchestrator}
  ports:
    - {name: grpc, port: 5000, targetPort: grpc}
    - {name: http, port: 8080, targetPort: http}
