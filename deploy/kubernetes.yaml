# A Kubernetes API server accepts this manifest, but no test runs its pods.
# First: kubectl create secret generic plm --from-literal=token="$(openssl rand -hex 32)"
apiVersion: apps/v1
kind: Deployment
metadata:
  name: plm
spec:
  replicas: 2
  selector:
    matchLabels: { app: plm }
  template:
    metadata:
      labels: { app: plm }
    spec:
      # Room for the pause below, the drain, and the last replies.
      terminationGracePeriodSeconds: 40
      automountServiceAccountToken: false
      containers:
        - name: plm
          # Built from deploy/Dockerfile. Load it onto the nodes, or put your registry before its name.
          image: plm:0.1.0
          imagePullPolicy: IfNotPresent
          args: ["--health-port", "5052", "--max-solves", "4", "--drain-seconds", "25"]
          env:
            - name: PLM_TOKEN
              valueFrom:
                secretKeyRef: { name: plm, key: token }
            - { name: DOTNET_EnableDiagnostics, value: "0" }
          ports:
            - { name: grpc, containerPort: 5050 }
            - { name: json, containerPort: 5051 }
            - { name: health, containerPort: 5052 }
          # Kubernetes' gRPC probes cannot speak TLS, so they have a port that never does.
          readinessProbe:
            grpc: { port: 5052 }
          livenessProbe:
            grpc: { port: 5052 }
            timeoutSeconds: 5
          lifecycle:
            # Lets the balancer learn that the pod is going before it stops taking calls.
            preStop:
              exec: { command: ["sleep", "5"] }
          resources:
            requests: { cpu: "4", memory: 4Gi }
            limits: { memory: 4Gi }
          securityContext:
            runAsNonRoot: true
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
---
# A Service balances connections, and a gRPC client sends all its calls over one. To balance calls, put an ingress or a mesh in front.
apiVersion: v1
kind: Service
metadata:
  name: plm
spec:
  selector: { app: plm }
  ports:
    - { name: grpc, port: 5050, appProtocol: kubernetes.io/h2c }
    - { name: json, port: 5051 }
