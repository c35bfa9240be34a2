apiVersion: apps/v1
kind: Deployment
metadata:
  name: orchestrator
spec:
  template:
    spec:
      containers:
        - name: service
          env:
            - {name: Ica__ValuationAddress, value: "https://valuation:5000"}
            - {name: Ica__TrainerAddress, value: "https://trainer:5000"}
            - {name: Ica__SolverAddress, value: "https://solver:5000"}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: valuation
spec:
  template:
    spec:
      containers:
        - name: service
          env:
            - {name: Ica__SolverAddress, value: "https://solver:5000"}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: portal
spec:
  template:
    spec:
      containers:
        - name: service
          env:
            - {name: Ica__OrchestratorAddress, value: "https://orchestrator:5000"}
