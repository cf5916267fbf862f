# Settings go in a file named .env beside this one. See docs/running.md.
#
#   echo "POSTGRES_PASSWORD=$(openssl rand -hex 24)" > .env
#   docker compose up --detach --wait
#   docker compose logs web    # shows the link that creates the first account
name: flarereport

x-application: &application
  build: .
  restart: unless-stopped
  init: true
  env_file: .env
  volumes:
    - keys:/data
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-database: &database
  DATABASE_URL: postgres://flarereport@db/flarereport
  # Apart from the URL, so that its punctuation needs no escaping.
  PGPASSWORD: ${POSTGRES_PASSWORD:?Put a password of your own in .env}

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
      <<: *database
      FLAREREPORT_WORKERS: ${FLAREREPORT_WORKERS:-4}
      FLAREREPORT_REMIND_SECONDS: "0"
      # In .env it names the folder on this machine. Unset, nothing is watched.
      FLAREREPORT_WATCH_DIR: ${FLAREREPORT_WATCH_DIR:+/watch}
    volumes:
      - keys:/data
      - ${FLAREREPORT_WATCH_DIR:-watch}:/watch:ro
    ports:
      - 127.0.0.1:8000:8000
    stop_grace_period: 15s
    depends_on:
      db:
        condition: service_healthy

  reminders:
    <<: *application
    environment: *database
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
