FROM python:3.11-slim-bookworm AS build
ENV PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1
WORKDIR /source
RUN python3 -m venv /opt/flarereport
COPY requirements/base.txt requirements/
RUN /opt/flarereport/bin/pip install --compile --no-deps --require-hashes -r requirements/base.txt
COPY . .
RUN /opt/flarereport/bin/pip wheel --no-deps --wheel-dir dist . \
    && /opt/flarereport/bin/pip install --compile --no-deps dist/*.whl
# Company accounts. See docs/directory.md.
ARG LDAP=
RUN [ -z "$LDAP" ] || { apt-get update \
    && apt-get install -y --no-install-recommends gcc libc6-dev libldap-dev libsasl2-dev \
    && /opt/flarereport/bin/pip install --compile "$(echo dist/*.whl)[ldap]"; }

FROM python:3.11-slim-bookworm
ARG LDAP=
# Without libharfbuzz-subset0 a PDF still comes out, but takes many times as long.
RUN apt-get update \
    && apt-get install -y --no-install-recommends \
        libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 ${LDAP:+libldap-2.5-0} \
    && rm -rf /var/lib/apt/lists/*
RUN useradd --uid 10001 --create-home flarereport \
    && install -d -m 700 -o flarereport -g flarereport /data
COPY --from=build /opt/flarereport /opt/flarereport
ENV PATH=/opt/flarereport/bin:$PATH FLAREREPORT_DATA_DIR=/data PYTHONUNBUFFERED=1
USER 10001
WORKDIR /home/flarereport
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=10s --start-period=2m \
    CMD ["python3", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8000); c.request('GET', '/healthz'); raise SystemExit(c.getresponse().status != 200)"]
CMD ["flarereport", "serve", "--host", "0.0.0.0", "--port", "8000"]
