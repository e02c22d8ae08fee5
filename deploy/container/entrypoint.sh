#!/bin/sh
# Runs kithd with the container's arguments. If neither they nor a variable name any data, it serves
# the sample.
case " $* " in
  *" --social"* | *" --transfers"* | *" --journal"*) ;;
  *)
    files=${KITHD_SOCIAL-${KITH_SOCIAL:-}}${KITHD_TRANSFERS-${KITH_TRANSFERS:-}}
    if [ -z "$files${KITHD_JOURNAL-${KITH_JOURNAL:-}}" ]; then
      export KITHD_SOCIAL=/usr/share/kith/sample/social
      export KITHD_TRANSFERS=/usr/share/kith/sample/transfers.csv
    fi
    ;;
esac
exec kithd "$@"
