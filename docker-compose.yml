# The production set-up. docs/deployment.md explains it.
#
#   printf 'POSTGRES_PASSWORD=%s\nREDIS_PASSWORD=%s\n' "$(openssl rand -hex 24)" "$(openssl rand -hex 24)" > .env
#   docker compose run --rm migrate rebarlife keys create first
#   docker compose up --detach --wait

name: rebarlife

x-part: &part
  build: .
  init: true
  restart: unless-stopped
  # Time for a worker to save the chunks in hand.
  stop_grace_period: 30s
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  environment:
    REBARLIFE_DATABASE_URL: postgresql://rebarlife@postgres:5432/rebarlife
    PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    REBARLIFE_BROKER_URL: redis://:${REDIS_PASSWORD:?set REDIS_PASSWORD in .env}@redis:6379/0
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_healthy}

x-checks: &checks
  interval: 30s
  timeout: 20s
  retries: 3
  start_period: 2m

services:
  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: rebarlife
      POSTGRES_DB: rebarlife
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      # Over TCP, because the server that runs during first set-up listens on its socket alone.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, rebarlife]
      interval: 5s
      retries: 12

  redis:
    image: redis:7
    restart: unless-stopped
    command:
      - redis-server
      - --requirepass
      - ${REDIS_PASSWORD:?set REDIS_PASSWORD in .env}
      - --maxmemory-policy
      - noeviction
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set REDIS_PASSWORD in .env}
    volumes: ["redis:/data"]
    healthcheck:
      test: [CMD, redis-cli, -e, -p, "6379", ping]
      interval: 5s
      retries: 12

  migrate:
    <<: *part
    command: [rebarlife, migrate]
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}

  api:
    <<: *part
    command: [rebarlife, api, --host, 0.0.0.0, --port, "8000"]
    # Keys travel in a header, so put a proxy that speaks TLS in front of this port.
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      <<: *checks
      test: [CMD, python, -c, "import httpx; httpx.get('http://127.0.0.1:8000/healthz', trust_env=False).raise_for_status()"]

  worker:
    <<: *part
    command: [rebarlife, worker]
    healthcheck:
      <<: *checks
      test: [CMD, python, -P, -m, workers.probe, worker]

  scheduler:
    <<: *part
    command: [rebarlife, scheduler]
    healthcheck:
      <<: *checks
      test: [CMD, python, -P, -m, workers.probe, scheduler]

volumes:
  postgres:
  redis:
