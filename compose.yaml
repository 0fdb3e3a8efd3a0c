services:
  epiheed:
    build: .
    ports:
      - "8050:8050"
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    mem_limit: 2g
    restart: unless-stopped
    logging:
      options: { max-size: 10m }
