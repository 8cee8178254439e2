FROM python:3.11-slim

ENV PYTHONUNBUFFERED=1 PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1

# Fonts for names in other scripts in the PDF report.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends fonts-noto-core fonts-noto-cjk \
    && rm -rf /var/lib/apt/lists/*

WORKDIR /source
COPY requirements.txt ./
RUN pip install --requirement requirements.txt
COPY pyproject.toml README.md LICENSE THIRD_PARTY_NOTICES.md ./
COPY backend backend
COPY worker worker
COPY frontend frontend
COPY migrations migrations
COPY examples examples
COPY docs docs
RUN pip install --no-deps .

RUN useradd --create-home --uid 1000 truelevel && install -d -o truelevel /backups
USER truelevel
WORKDIR /home/truelevel
EXPOSE 8000
CMD ["truelevel", "serve", "--host", "0.0.0.0", "--port", "8000", "--no-browser"]
