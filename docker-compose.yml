# A PostgreSQL server for the archive, reachable from this machine only:
#
#   POSTGRES_PASSWORD=… docker compose up -d
#   export DATABASE_URL=postgresql://rholab:…@127.0.0.1:5432/rholab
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
      test: [CMD, pg_isready, --username, rholab]
      interval: 5s

volumes:
  archive:
