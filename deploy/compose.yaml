# REPLICAS=4 docker compose --file deploy/compose.yaml up --build
name: palletloop

services:
  service:
    build: ..
    image: palletloop-service:0.1.0
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    restart: unless-stopped
    stop_grace_period: 610s
    environment:
      PALLETLOOP_TOKEN: ${PALLETLOOP_TOKEN:-}
      PALLETLOOP_CORS_ORIGINS: ${PALLETLOOP_CORS_ORIGINS:-}
    deploy:
      replicas: ${REPLICAS:-2}
      resources:
        limits: {cpus: "1", memory: 1g}

  nginx:
    image: nginx:1.28-alpine
    command: [nginx, -p, /tmp/, -c, /etc/palletloop/nginx.conf, -e, stderr, -g, "daemon off;"]
    user: nginx
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    restart: unless-stopped
    stop_grace_period: 610s  # it is stopped first, and carries the answers that are still to come
    volumes: [".:/etc/palletloop:ro"]
    ports: ["127.0.0.1:8080:8080"]
    depends_on:
      service: {condition: service_healthy, restart: true}
