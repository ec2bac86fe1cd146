# The service alone. docs/deployment.md says how to run it.
ARG BASE_IMAGE=python:3.11-slim-bookworm

FROM ${BASE_IMAGE} AS build
COPY service/pins.txt /pins.txt
RUN python3 -m venv /opt/venv \
    && /opt/venv/bin/pip install --no-cache-dir --no-deps --only-binary=numpy,scipy,numba,llvmlite,orjson --requirement /pins.txt
COPY service/palletloop_service /opt/app/palletloop_service
RUN /opt/venv/bin/python -m compileall -q /opt/app

FROM ${BASE_IMAGE}
COPY --from=build /opt/venv /opt/venv
COPY --from=build /opt/app /opt/app
# The engine is compiled at start and not here, because its machine code is for one kind of processor.
ENV PATH=/opt/venv/bin:$PATH \
    PYTHONPATH=/opt/app \
    NUMBA_CACHE_DIR=/tmp/numba \
    PALLETLOOP_HOST=0.0.0.0 \
    PALLETLOOP_PORT=8000
USER 10001:10001
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=180s \
    CMD ["python", "-c", "import http.client, os; c = http.client.HTTPConnection('127.0.0.1', int(os.environ['PALLETLOOP_PORT'])); c.request('GET', '/health'); raise SystemExit(c.getresponse().status != 200)"]
CMD ["python", "-m", "palletloop_service"]
