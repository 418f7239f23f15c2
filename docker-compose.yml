# One machine:  docker compose up
# A cluster:    docker compose --profile cluster up api api-2 worker
# The cluster takes POSTGRES_PASSWORD, REDIS_PASSWORD and INVLP_API_KEY from the environment or
# from .env, and does not start without them.

x-invlp: &invlp
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 45s

x-cluster: &cluster
  <<: *invlp
  profiles: [cluster]
  environment:
    INVLP_DATABASE: postgresql://invlp@postgres/invlp
    PGPASSWORD: ${POSTGRES_PASSWORD:-}
    INVLP_BROKER: redis://:${REDIS_PASSWORD:-}@redis
    INVLP_API_KEY: ${INVLP_API_KEY:-}
    INVLP_READ_KEY: ${INVLP_READ_KEY:-}
  depends_on:
    postgres: {condition: service_healthy}
    redis: {condition: service_started}

services:
  invlp:
    <<: *invlp
    # It may go without a key only because its port is published on loopback alone.
    command: [serve, --allow-unauthenticated]
    environment:
      INVLP_API_KEY: ${INVLP_API_KEY:-}
      INVLP_READ_KEY: ${INVLP_READ_KEY:-}
    ports: ["127.0.0.1:8000:8000"]
    volumes: ["data:/data"]

  api:
    <<: *cluster
    ports: ["127.0.0.1:8001:8000"]

  # A service of its own, because replicas that share a range of ports fail on Docker Desktop.
  api-2:
    <<: *cluster
    ports: ["127.0.0.1:8002:8000"]

  worker:
    <<: *cluster
    # The image's health check asks at this port.
    command: [worker, --metrics-port, "8000"]
    deploy: {replicas: 2}

  postgres:
    image: postgres:15
    profiles: [cluster]
    restart: unless-stopped
    environment:
      POSTGRES_USER: invlp
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, invlp]
      interval: 3s
      retries: 20

  # Messages only wake workers, so Redis keeps nothing on disk.
  redis:
    image: redis:7
    profiles: [cluster]
    restart: unless-stopped
    user: redis
    environment:
      REDIS_PASSWORD: ${REDIS_PASSWORD:-}
    command: [sh, -c, 'exec redis-server --save "" --requirepass "$${REDIS_PASSWORD:?is not set}"']

volumes:
  data:
  postgres:
