# The portal calls only in its visitors' names.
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
            - {name: Ica__ServiceKey, $patch: delete}
