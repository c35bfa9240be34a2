apiVersion: apps/v1
kind: Deployment
metadata:
  name: any
spec:
  template:
    spec:
      containers:
        - name: service
          env:
            - {name: Ica__TlsCertificate, value: /etc/ica/tls/tls.crt}
            - {name: Ica__TlsKey, value: /etc/ica/tls/tls.key}
            - {name: Ica__TlsAuthority, value: /etc/ica/tls/ca.crt}
          volumeMounts:
            - {name: tls, mountPath: /etc/ica/tls, readOnly: true}
      volumes:
        - name: tls
          secret: {secretName: ica-tls}
