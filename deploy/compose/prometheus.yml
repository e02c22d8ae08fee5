global:
  scrape_interval: 15s

scrape_configs:
  - job_name: kith
    static_configs:
      - targets: ["kith:9464"]
