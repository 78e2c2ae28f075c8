# Source this from the project's root, with bun on the PATH. It starts PostgreSQL and MariaDB on loopback, exports
# their URLs for the tests, and sets a trap that stops them and removes their data when the shell exits.

databases_postgres_folder=$(mktemp -d)
databases_mariadb_folder=$(mktemp -d)

databases_free_port() {
  bun -e 'const probe = Bun.listen({ hostname: "127.0.0.1", port: 0, socket: { data() {} } });
    console.log(`${probe.port}`);
    probe.stop();'
}

databases_stop() {
  kill -INT "$databases_postgres_pid" 2>/dev/null || true
  kill "$databases_mariadb_pid" 2>/dev/null || true
  wait "$databases_postgres_pid" "$databases_mariadb_pid" || true
  rm -rf "$databases_postgres_folder" "$databases_mariadb_folder"
}

# URL FOLDER PID
databases_wait() {
  databases_tries=0
  until bun -e 'await new Bun.SQL(process.argv[1])`SELECT 1`; process.exit()' "$1" 2>/dev/null; do
    databases_tries=$((databases_tries + 1))
    if [ "$databases_tries" -gt 120 ] || ! kill -0 "$3" 2>/dev/null; then
      echo "The server for ${1%%:*} did not start. Is it installed?" >&2
      cat "$2/log" >&2
      exit 1
    fi
    sleep 0.5
  done
}

databases_port=$(databases_free_port)
test/support/database-server.sh postgres "$databases_postgres_folder" "$databases_port" \
  >"$databases_postgres_folder/log" 2>&1 &
databases_postgres_pid=$!
export COPAL_TEST_POSTGRES_URL="postgres://copal:s3cret-pw@127.0.0.1:$databases_port/postgres"

databases_port=$(databases_free_port)
test/support/database-server.sh mariadb "$databases_mariadb_folder" "$databases_port" \
  >"$databases_mariadb_folder/log" 2>&1 &
databases_mariadb_pid=$!
export COPAL_TEST_MARIADB_URL="mysql://copal:s3cret-pw@127.0.0.1:$databases_port/mysql"

trap databases_stop EXIT
databases_wait "$COPAL_TEST_POSTGRES_URL" "$databases_postgres_folder" "$databases_postgres_pid"
databases_wait "$COPAL_TEST_MARIADB_URL" "$databases_mariadb_folder" "$databases_mariadb_pid"
