# The cluster on one host. Put the four secrets in the environment or in .env, each made with
# `openssl rand -hex 32` (two of them go into URLs), then:
#
#   docker compose up --build --detach --scale worker=4
#
# Any other setting in .env reaches the API and the workers too.
# Keep a copy of the master key: no stored file and no backup opens without it.
name: csr-redact

x-settings: &settings
  CSR_REDACT_MASTER_KEY: ${CSR_REDACT_MASTER_KEY:?set it to 32 or more random characters}
  CSR_REDACT_DATABASE_URL: postgresql://csr_redact:${POSTGRES_PASSWORD:?set it}@postgres/csr_redact
  CSR_REDACT_BROKER_URL: redis://:${REDIS_PASSWORD:?set it}@redis/0
  # Below the memory limit, so that a bad page is named before the kernel steps in.
  CSR_REDACT_MAX_WORKER_BYTES: ${CSR_REDACT_MAX_WORKER_BYTES:-3000000000}

x-node: &node
  build: .
  init: true
  restart: unless-stopped
  env_file: [{path: .env, required: false}]
  # A job starts one process for each of these cores.
  cpus: ${NODE_CPUS:-2}
  mem_limit: ${NODE_MEMORY:-8g}
  read_only: true
  # Decrypted files are written only here, so they count against memory and reach no disk.
  tmpfs: ["/tmp:mode=1777,size=${NODE_TMPFS:-4g}"]
  volumes: ["files:/data"]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  # The API takes up to 35 seconds to answer the requests that are waiting.
  stop_grace_period: 45s
  depends_on:
    postgres: {condition: service_healthy}
    redis: {condition: service_healthy}

services:
  api:
    <<: *node
    environment:
      <<: *settings
      CSR_REDACT_ADMIN_KEY: ${CSR_REDACT_ADMIN_KEY:?set it to the first key of the API}
      # A proxy on the host arrives from the bridge. Unless its X-Forwarded-For is believed, all
      # users share one address, and so one limit on failed sign-ins.
      FORWARDED_ALLOW_IPS: ${FORWARDED_ALLOW_IPS:-${BRIDGE_PREFIX:-172.29.70}.1}
    # Plain HTTP, so loopback only. Put a proxy with TLS in front for other machines.
    ports: ["127.0.0.1:8000:8000"]
    networks: [default, inside]

  worker:
    <<: *node
    command: [worker]
    environment: *settings
    networks: [inside]
    # A worker has no port. The API's /health/ready tells whether any is alive.
    healthcheck: {disable: true}
    deploy: {replicas: 2}

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: csr_redact
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it}
    volumes: ["database:/var/lib/postgresql/data"]
    mem_limit: 2g
    networks: [inside]
    healthcheck:
      # Over TCP, since the server that sets up a new database listens only on its socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, csr_redact]
      interval: 5s
      retries: 12

  redis:
    image: redis:7
    restart: unless-stopped
    # It saves nothing: the database is the record of what is to be done.
    command: [redis-server, --save, "", --requirepass, "${REDIS_PASSWORD:?set it}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it}
    mem_limit: 256m
    networks: [inside]
    healthcheck:
      test: [CMD-SHELL, "redis-cli ping | grep -q PONG"]
      interval: 5s
      retries: 12

networks:
  default:
    ipam:
      config:
        - subnet: ${BRIDGE_PREFIX:-172.29.70}.0/24
          gateway: ${BRIDGE_PREFIX:-172.29.70}.1
  inside: {internal: true}

volumes:
  database:
  files:
