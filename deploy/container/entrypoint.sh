#!/bin/sh
# Runs kithd with the container's arguments. If neither they nor a variable name any data, it serves
# the sample.
case " $* " in
  *" --social"* | *" --transfers"*) ;;
  *)
    if [ -z "${KITH_SOCIAL:-}${KITH_TRANSFERS:-}" ]; then
      export KITH_SOCIAL=/usr/share/kith/sample/social
      export KITH_TRANSFERS=/usr/share/kith/sample/transfers.csv
    fi
    ;;
esac
exec kithd "$@"
