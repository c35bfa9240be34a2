# For trying it out: PostgreSQL inside the cluster, and no TLS.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: ica
resources: [../../base, postgres.yaml]
