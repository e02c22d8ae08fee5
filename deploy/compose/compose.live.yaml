# With compose.yaml: also take appends. The journal lives in the volume `journal`, and TOKEN names
# the file of the writers' token.
services:
  kith:
    environment:
      KITH_JOURNAL: /journal
      KITH_APPEND_TOKEN_FILE: /run/secrets/append_token
    volumes:
      - journal:/journal
    secrets: [append_token]

volumes:
  journal:

secrets:
  append_token:
    file: ${TOKEN:?name the file of the token for appending}
