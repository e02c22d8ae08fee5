# Kith and a Prometheus that scrapes it. DATA names a folder that holds social/ and transfers.csv;
# the default is the sample.
name: kith
services:
  kith:
    build: ../..
    image: kith:0.2.0
    environment:
      KITH_SOCIAL: /data/social
      KITH_TRANSFERS: /data/transfers.csv
      KITH_METRICS_LISTEN: 0.0.0.0:9464
    volumes:
      - ${DATA:-../sample}:/data:ro
    ports:
      - 127.0.0.1:50051:50051
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    stop_grace_period: 15s
    restart: unless-stopped

  prometheus:
    image: prom/prometheus:v2.42.0
    volumes:
      - ./prometheus.yml:/etc/prometheus/prometheus.yml:ro
    ports:
      - 127.0.0.1:9090:9090
    restart: unless-stopped
