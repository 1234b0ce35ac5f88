# From the repository's root: docker build -f deploy/Dockerfile -t plant-twin .
FROM python:3.11-slim-bookworm

RUN useradd --uid 10001 --no-create-home --shell /usr/sbin/nologin twin \
    && install -d -o twin -g twin -m 700 /var/lib/plant-twin /var/cache/plant-twin

COPY . /usr/src/plant-twin
RUN python -m venv /opt/plant-twin \
    && /opt/plant-twin/bin/pip install --no-cache-dir -c /usr/src/plant-twin/constraints.txt /usr/src/plant-twin

ENV PATH=/opt/plant-twin/bin:$PATH \
    TWIN_CACHE=/var/cache/plant-twin \
    TWIN_DATA=/var/lib/plant-twin \
    TWIN_LOG_FORMAT=json
USER 10001:10001
WORKDIR /var/lib/plant-twin

RUN python /usr/src/plant-twin/deploy/build_models.py

VOLUME ["/var/lib/plant-twin", "/var/cache/plant-twin"]
EXPOSE 8000
HEALTHCHECK --start-period=5m CMD ["python", "/usr/src/plant-twin/deploy/healthcheck.py"]
ENTRYPOINT ["twin"]
CMD ["serve", "/plant/connectors/linhares.toml"]
