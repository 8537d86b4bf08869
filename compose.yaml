# The first start prints the password: `docker compose logs`. Settings: docs/operations.md.
services:
  vaxdash:
    build: .
    image: vaxdash
    container_name: vaxdash
    ports:
      - "${VAXDASH_PUBLISH:-127.0.0.1}:8050:8050"
    volumes:
      - data:/data
    environment:
      - VAXDASH_PASSWORD
      - VAXDASH_TOKENS
      - VAXDASH_BASE_PATH
      - VAXDASH_TRUSTED_PROXIES
      - VAXDASH_PROXY_SECRET
      - VAXDASH_USER_HEADER
      - VAXDASH_PUBLIC
      - VAXDASH_DEFAULT_REGION
      - VAXDASH_FEEDS
      - VAXDASH_WEEKLY_REFRESH
      - VAXDASH_CENSUS_URL
      - VAXDASH_CDC_URL
      - VAXDASH_SVI_URL
      - VAXDASH_DEPARTMENT
      - VAXDASH_LOGO
      - VAXDASH_WORKERS
      - VAXDASH_THREADS
      - VAXDASH_CACHE_MB
      - HTTPS_PROXY
      - https_proxy
      - NO_PROXY
      - no_proxy
      - SSL_CERT_FILE
      - SSL_CERT_DIR
      - TZ
    read_only: true
    tmpfs:
      - /tmp
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true
    restart: unless-stopped

# Compose calls this volume PROJECT_data, which is not the `docker run` recipe's `vaxdash`. Renaming
# it would hide what is saved in it. To move between the two, see docs/operations.md.
volumes:
  data:
