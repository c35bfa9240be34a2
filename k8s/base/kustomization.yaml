apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
labels:
  - pairs: {app.kubernetes.io/part-of: ica}
    includeTemplates: true
resources: [orchestrator.yaml, valuation.yaml, trainer.yaml, solver.yaml, portal.yaml, network-policies.yaml]
patches:
  - path: every-service.yaml
    target: {kind: Deployment}
  - path: portal-without-service-key.yaml
