ARG BASE=python:3.11.14-slim-bookworm

FROM $BASE AS base
# libSBML's wheel needs this, and the slim Python images do not have it.
RUN dpkg --status libexpat1 >/dev/null 2>&1 \
 || (apt-get update && apt-get install --yes --no-install-recommends libexpat1 && rm -rf /var/lib/apt/lists/*)

FROM base AS build
WORKDIR /srv/source
COPY . .
RUN python -m venv /srv/epiheed \
 && /srv/epiheed/bin/pip install --no-cache-dir --no-compile --constraint constraints.txt . \
 && /srv/epiheed/bin/pip uninstall --yes pip setuptools \
 && PYTHONPYCACHEPREFIX=/srv/epiheed/bytecode /srv/epiheed/bin/python scripts/trim_image.py

FROM base
COPY --from=build /srv/epiheed /srv/epiheed
ENV PATH=/srv/epiheed/bin:$PATH EPIHEED_HOST=0.0.0.0 PORT=8050 PYTHONUNBUFFERED=1 \
    PYTHONDONTWRITEBYTECODE=1 PYTHONPYCACHEPREFIX=/srv/epiheed/bytecode
USER 10001:10001
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=5s --start-period=20s \
  CMD ["python", "-c", "import os, http.client as h; c = h.HTTPConnection('127.0.0.1', int(os.environ['PORT']), 4); c.request('GET', '/healthz'); exit(c.getresponse().status != 200)"]
CMD ["epiheed", "serve"]
