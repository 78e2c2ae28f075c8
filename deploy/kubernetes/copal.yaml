apiVersion: apps/v1
kind: Deployment
metadata:
  name: copal
spec:
  replicas: 3
  selector:
    matchLabels: { app.kubernetes.io/name: copal }
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  template:
    metadata:
      labels: { app.kubernetes.io/name: copal }
    spec:
      # The Services below would otherwise set COPAL_PORT and COPAL_ADMIN_PORT to URLs.
      enableServiceLinks: false
      automountServiceAccountToken: false
      # More than shutdown-delay and shutdown-wait-max together.
      terminationGracePeriodSeconds: 40
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/name: copal }
      containers:
        - name: copal
          image: copal
          args: [serve]
          env:
            - name: COPAL_CONF
              value: /etc/copal/resin.xml
            - name: COPAL_CLUSTER_URL
              valueFrom:
                secretKeyRef: { name: copal, key: cluster-url }
          ports:
            - { name: http, containerPort: 8080 }
            - { name: admin, containerPort: 9090 }
          # /healthz answers while a new pod fills its root, and /readyz once it has. Neither asks the database.
          startupProbe:
            httpGet: { path: /healthz, port: admin }
            periodSeconds: 1
            failureThreshold: 60
          livenessProbe:
            httpGet: { path: /healthz, port: admin }
            periodSeconds: 10
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /readyz, port: admin }
            periodSeconds: 2
            timeoutSeconds: 2
          resources:
            requests: { cpu: 500m, memory: 512Mi }
            limits: { memory: 2Gi }
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
          volumeMounts:
            # A folder and not a subPath, which would never be updated.
            - { name: host-mapping, mountPath: /etc/copal, readOnly: true }
            - { name: resource-root, mountPath: /srv/resource-root }
            - { name: state, mountPath: /srv/state }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: host-mapping, configMap: { name: copal } }
        - { name: resource-root, emptyDir: {} }
        - { name: state, emptyDir: {} }
        - { name: tmp, emptyDir: {} }
---
apiVersion: v1
kind: Service
metadata:
  name: copal
spec:
  selector: { app.kubernetes.io/name: copal }
  ports:
    - { name: http, port: 80, targetPort: http }
---
# Keep this one off the public ingress: kubectl port-forward service/copal-admin 9090
apiVersion: v1
kind: Service
metadata:
  name: copal-admin
spec:
  selector: { app.kubernetes.io/name: copal }
  ports:
    - { name: admin, port: 9090, targetPort: admin }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: copal
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: copal }
