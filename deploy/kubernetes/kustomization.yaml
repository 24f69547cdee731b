# Needs an image and a Secret of tokens; see docs/operations.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../haproxy
  - terraced.yaml
  - proxy.yaml
images:
  - name: terraced
    newTag: 1.1.0
