# Any base with Python 3.11 or later and its venv module.
ARG BASE=python:3.11-slim

FROM ${BASE} AS build
RUN python3 -m venv /opt/vaxdash
COPY requirements.txt /source/
RUN /opt/vaxdash/bin/pip install --no-cache-dir -r /source/requirements.txt
COPY pyproject.toml README.md LICENSE /source/
COPY assets /source/assets
COPY model /source/model
COPY vaxdash /source/vaxdash
RUN /opt/vaxdash/bin/pip install --no-cache-dir --no-deps /source \
    && /opt/vaxdash/bin/pip uninstall -y pip

FROM ${BASE}
COPY --from=build /opt/vaxdash /opt/vaxdash
# Writable by any user id, as some platforms choose their own.
RUN mkdir -m 1777 /data
# The model is compiled on first start, for the host's own processor, and kept in the volume.
ENV PATH=/opt/vaxdash/bin:$PATH \
    HOME=/data \
    NUMBA_CACHE_DIR=/data/cache/numba \
    OPENBLAS_NUM_THREADS=1 \
    PYTHONUNBUFFERED=1 \
    VAXDASH_CACHE_DIR=/data/cache \
    VAXDASH_DATA_DIR=/data \
    VAXDASH_REQUIRE_SIGN_IN=true
USER 10001:10001
WORKDIR /data
VOLUME /data
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=5s --start-period=120s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8050); c.request('GET', '/health'); raise SystemExit(c.getresponse().status != 200)"]
CMD ["vaxdash", "serve", "--host", "0.0.0.0"]
