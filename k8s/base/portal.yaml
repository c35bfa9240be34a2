# The web pages. Until the secret has a portal-key, these pods wait and the rest works without them.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: portal
spec:
  replicas: 2
  selector:
    matchLabels: {app.kubernetes.io/name: portal}
  template:
    metadata:
      labels: {app.kubernetes.io/name: portal}
    spec:
      containers:
        - name: service
          image: ica-portal:1.0.0
          resources:
            requests: {cpu: 250m, memory: 256Mi}
            limits: {cpu: "2", memory: 1Gi}
          ports:
            - {name: http, containerPort: 8080}
          env:
            # Behind an ingress, add Ica__PublicAddress.
            - {name: Ica__HttpPort, value: "8080"}
            - {name: Ica__OrchestratorAddress, value: "http://orchestrator:5000"}
            - name: Ica__PortalKey
              valueFrom:
                secretKeyRef: {name: ica, key: portal-key}
            # An upload lies here while its request lasts.
            - {name: ASPNETCORE_TEMP, value: /uploads}
          volumeMounts:
            - {name: uploads, mountPath: /uploads}
      volumes:
        - name: uploads
          emptyDir: {sizeLimit: 2Gi}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: portal
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: portal}
---
apiVersion: v1
kind: Service
metadata:
  name: portal
spec:
  selector: {app.kubernetes.io/name: portal}
  ports:
    - {name: http, port: 8080, targetPort: http}
