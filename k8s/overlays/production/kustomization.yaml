# An external database, and TLS on every call from the secret ica-tls.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: ica
resources: [../../base]
patches:
  - path: tls.yaml
    target: {kind: Deployment}
  - path: addresses.yaml
