# docs/cluster.md explains it.
#   kubectl create secret generic copal --from-literal=cluster-url='postgres://copal:PASSWORD@HOST/copal'
#   kubectl apply -k deploy/kubernetes
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [copal.yaml]
images:
  # Build the Dockerfile, push the image, and name it here.
  - name: copal
    newName: registry.example/copal
    newTag: 0.1.0
configMapGenerator:
  - name: copal
    files: [resin.xml]
    # The name stays the same, so an edit reaches the running pods, which reload it.
    options: { disableNameSuffixHash: true }
