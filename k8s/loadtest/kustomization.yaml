# Apart from the overlays, so that installing never starts a load test.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: ica
resources: [job.yaml]
