FROM python:3.11-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/rebarlife \
    && /opt/rebarlife/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11-slim
COPY --from=build /opt/rebarlife /opt/rebarlife
# The installed code belongs to root, so Numba and Matplotlib need somewhere else to keep their caches.
ENV PATH=/opt/rebarlife/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    NUMBA_CACHE_DIR=/home/rebarlife/numba \
    MPLCONFIGDIR=/home/rebarlife/matplotlib \
    REBARLIFE_DATA_DIR=/home/rebarlife/data
RUN useradd --create-home --uid 10001 rebarlife
USER 10001
WORKDIR /home/rebarlife
RUN mkdir "$NUMBA_CACHE_DIR" "$MPLCONFIGDIR" "$REBARLIFE_DATA_DIR"
# Compiled now, the kernels spare each new worker a slow start on a processor like this one.
RUN python -c "from models.analyses.registry import warm_up; warm_up()"
EXPOSE 8000
CMD ["rebarlife", "serve", "--host", "0.0.0.0"]
