# Three nodes behind nginx, on one PostgreSQL. docs/cluster.md explains it.
#   export POSTGRES_PASSWORD=$(openssl rand -hex 16)    # keep it: the database is created with it
#   docker compose -f deploy/compose.yaml up --build --detach
name: copal

x-node: &node
  build: ..
  environment:
    COPAL_CLUSTER_URL: postgres://copal@database/copal
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}
    COPAL_CONF: /etc/copal/resin.xml
  configs:
    - source: host-mapping
      target: /etc/copal/resin.xml
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  stop_grace_period: 40s
  depends_on: [database]

services:
  database:
    image: postgres:17
    # Three nodes with 64 busy engines each: see docs/scaling.md.
    command: [postgres, -c, max_connections=400]
    environment:
      POSTGRES_USER: copal
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}
    volumes: ["database:/var/lib/postgresql/data"]
    restart: unless-stopped

  node1:
    <<: *node
    hostname: node1
    volumes: ["root1:/srv/resource-root", "state1:/srv/state", /tmp]
  node2:
    <<: *node
    hostname: node2
    volumes: ["root2:/srv/resource-root", "state2:/srv/state", /tmp]
  node3:
    <<: *node
    hostname: node3
    volumes: ["root3:/srv/resource-root", "state3:/srv/state", /tmp]

  balancer:
    image: nginx:1.28-alpine
    configs:
      - source: balancer
        target: /etc/nginx/conf.d/default.conf
    ports: ["8080:8080", "127.0.0.1:9090:9090"]
    restart: unless-stopped
    # nginx looks the nodes up when it starts, so it restarts when Compose replaces one.
    depends_on:
      node1: { condition: service_healthy, restart: true }
      node2: { condition: service_healthy, restart: true }
      node3: { condition: service_healthy, restart: true }

configs:
  host-mapping: { file: kubernetes/resin.xml }
  balancer: { file: nginx.conf }

volumes:
  database:
  root1:
  root2:
  root3:
  state1:
  state2:
  state3:
