# shellcheck shell=bash
# Functions for the scripts that build and run Kith.

# configure FOLDER [CMAKE_OPTION...]: prepares a build of the project in the current folder.
configure() {
  CMAKE_GENERATOR=Ninja cmake -S . -B "$1" --log-level=WARNING "${@:2}"
}

# build FOLDER [TARGET...]
build() {
  cmake --build "$1" --parallel "$(nproc)" ${2:+--target "${@:2}"}
}

# start_server COMMAND...: runs a kithd on a free loopback port, waits until it is ready, and points
# `kith` at it through KITH_SERVER.
start_server() {
  local word
  exec {server_output}< <(exec "$@" --listen 127.0.0.1:0 --log-level warning)
  server_pid=$!
  read -r word KITH_SERVER <&"$server_output"
  export KITH_SERVER
  [[ $word == ready ]]
}

# stop_server: fails unless the server exits with status 0. Does nothing if none was started.
stop_server() {
  local pid=${server_pid:-}
  server_pid=
  [[ -z $pid ]] || { kill "$pid" && wait "$pid"; }
}
