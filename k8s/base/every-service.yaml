# What all Deployments share.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: any
spec:
  template:
    metadata:
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9090"}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        runAsGroup: 1654
        fsGroup: 1654
        seccompProfile: {type: RuntimeDefault}
      # Ten seconds for clients to drop the pod, then up to thirty for its calls to end.
      terminationGracePeriodSeconds: 45
      containers:
        - name: service
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          ports:
            - {name: grpc, containerPort: 5000}
            - {name: probe, containerPort: 5001}
            - {name: metrics, containerPort: 9090}
          env:
            - {name: Ica__Host, value: 0.0.0.0}
            - {name: Ica__Port, value: "5000"}
            - {name: Ica__ProbePort, value: "5001"}
            - {name: Ica__MetricsPort, value: "9090"}
            - {name: Ica__DrainSeconds, value: "10"}
            - name: Ica__ServiceKey
              valueFrom:
                secretKeyRef: {name: ica, key: service-key}
          # gRPC probes take only a port number, and by default no TLS.
          startupProbe:
            grpc: {port: 5001, service: live}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            grpc: {port: 5001, service: live}
            timeoutSeconds: 5
          readinessProbe:
            grpc: {port: 5001}
            periodSeconds: 2
            timeoutSeconds: 2
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: tmp
          emptyDir: {sizeLimit: 64Mi}
