# PostgreSQL, the server and workers; see docs/server.md. Put POSTGRES_PASSWORD in .env, and then:
#
#   docker compose up -d --scale worker=3
#   docker compose run --rm server token create me --role admin
name: rholab

x-rholab: &rholab
  build: .
  image: rholab
  init: true
  restart: unless-stopped
  environment:
    DATABASE_URL: postgresql://rholab@postgres/rholab
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}
    NVIDIA_DRIVER_CAPABILITIES: graphics,compute,utility
  depends_on:
    postgres: { condition: service_healthy }

services:
  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: rholab
      POSTGRES_DB: rholab
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}
    ports:
      - 127.0.0.1:5432:5432
    volumes:
      - archive:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, localhost, --username, rholab]
      interval: 5s

  server:
    <<: *rholab
    command: [serve, --host, 0.0.0.0, --port, '4000', --no-worker]
    ports:
      - ${RHOLAB_LISTEN:-127.0.0.1:4000}:4000
    healthcheck:
      test:
        - CMD
        - node
        - -e
        - "fetch('http://localhost:4000/healthz').then((reply) => process.exit(reply.ok ? 0 : 1))"
      interval: 15s

  worker:
    <<: *rholab
    command: [worker, --grace, '50']
    stop_grace_period: 1m

  gpu-worker:
    <<: *rholab
    profiles: [gpu]
    command: [worker, --grace, '50']
    stop_grace_period: 1m
    deploy:
      resources:
        reservations:
          devices:
            - { driver: nvidia, count: 1, capabilities: [gpu] }

volumes:
  archive:
