# Settings go in a file named .env beside this one. See docs/install.md.
# Put a value that holds $, # or a space in single quotes, or Compose cuts it short.
#
#   echo "POSTGRES_PASSWORD=$(openssl rand -hex 24)" > .env
#   docker compose up --detach --wait
#   docker compose logs web    # shows the link that creates the first account
name: flarereport

# In .env, FLAREREPORT_SEAL_FILE names the file on this machine. Unset, nothing is read.
x-seal: &seal
  type: bind
  source: ${FLAREREPORT_SEAL_FILE:-/dev/null}
  target: /run/seal.p12
  read_only: true
  bind:
    create_host_path: false

x-application: &application
  build:
    context: .
    args:
      LDAP: ${FLAREREPORT_LDAP_URL:+yes}
  restart: unless-stopped
  init: true
  env_file: .env
  volumes:
    - keys:/data
    - *seal
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-environment: &environment
  DATABASE_URL: postgres://flarereport@db/flarereport
  # Apart from the URL, so that its punctuation needs no escaping.
  PGPASSWORD: ${POSTGRES_PASSWORD:?Put a password of your own in .env}
  FLAREREPORT_SEAL_FILE: ${FLAREREPORT_SEAL_FILE:+/run/seal.p12}

services:
  db:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: flarereport
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Put a password of your own in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP: while it first sets itself up, PostgreSQL answers on its socket alone.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, flarereport]
      interval: 5s
      retries: 12

  # Its health check is the image's own.
  web:
    <<: *application
    environment:
      <<: *environment
      FLAREREPORT_WORKERS: ${FLAREREPORT_WORKERS:-4}
      FLAREREPORT_REMIND_SECONDS: "0"
      # In .env it names the folder on this machine. Unset, nothing is watched.
      FLAREREPORT_WATCH_DIR: ${FLAREREPORT_WATCH_DIR:+/watch}
      FLAREREPORT_LDAP_CA_FILE: ${FLAREREPORT_LDAP_CA_FILE:+/run/ldap-ca.pem}
    volumes:
      - keys:/data
      - *seal
      - <<: *seal
        source: ${FLAREREPORT_LDAP_CA_FILE:-/dev/null}
        target: /run/ldap-ca.pem
      - ${FLAREREPORT_WATCH_DIR:-watch}:/watch:ro
    ports:
      - 127.0.0.1:8000:8000
    stop_grace_period: 15s
    depends_on:
      db:
        condition: service_healthy

  reminders:
    <<: *application
    environment: *environment
    command: [sh, -c, "while :; do flarereport remind && touch /tmp/reminded; sleep 60; done"]
    healthcheck:
      test: [CMD-SHELL, "find /tmp/reminded -mmin -10 | grep -q ."]
      interval: 30s
      start_period: 2m
    depends_on:
      web:
        condition: service_healthy

volumes:
  database:
  keys:
  watch:
