# Push the image to your registry and name it below, then: kubectl apply --filename deploy/kubernetes.yaml
apiVersion: apps/v1
kind: Deployment
metadata:
  name: palletloop
spec:
  selector:
    matchLabels: {app: palletloop}
  template:
    metadata:
      labels: {app: palletloop}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9000"}
    spec:
      terminationGracePeriodSeconds: 615  # the pause before the stop, and the service's graceful time-out
      automountServiceAccountToken: false
      enableServiceLinks: false  # the Service's name would otherwise set PALLETLOOP_PORT to an address
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: service
          image: palletloop-service:0.1.0
          ports:
            - {name: http, containerPort: 8000}
            - {name: metrics, containerPort: 9000}
          env:
            # A scrape sends no token. The Service leaves this port out.
            - {name: PALLETLOOP_METRICS_PORT, value: "9000"}
            - name: PALLETLOOP_TOKEN
              valueFrom:
                secretKeyRef: {name: palletloop, key: token, optional: true}
          resources:
            requests: {cpu: "2", memory: 1Gi}
            limits: {cpu: "2", memory: 1536Mi}
          startupProbe:  # the engine compiles first
            httpGet: {path: /health, port: http}
            periodSeconds: 3
            failureThreshold: 80
          readinessProbe:
            httpGet: {path: /health, port: http}
            timeoutSeconds: 5
          livenessProbe:
            httpGet: {path: /health, port: http}
            timeoutSeconds: 5
            failureThreshold: 6
          lifecycle:
            preStop:  # so that the Service stops sending before the port closes
              exec: {command: [sleep, "5"]}
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: tmp
          emptyDir: {sizeLimit: 256Mi}
---
apiVersion: v1
kind: Service
metadata:
  name: palletloop
spec:
  selector: {app: palletloop}
  ports:
    - {name: http, port: 80, targetPort: http}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: palletloop
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: palletloop}
  minReplicas: 2
  maxReplicas: 20
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 70}
