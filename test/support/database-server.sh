#!/bin/sh
# database-server.sh postgres|mariadb FOLDER PORT
# Runs a throw-away server on loopback, in the foreground, keeping its data in FOLDER.
# SIGINT stops PostgreSQL, and SIGTERM MariaDB.
# User "copal" with password "s3cret-pw" may do anything. Without FOLDER, only says whether the server is installed.
set -eu
kind=$1
PATH=$PATH:/usr/sbin:$(ls -d /usr/lib/postgresql/*/bin 2>/dev/null | sort -V | tail -n 1)
case $kind in
postgres) command -v initdb >/dev/null ;;
mariadb) command -v mariadbd >/dev/null ;;
*) exit 2 ;;
esac
[ $# -gt 1 ] || exit 0
folder=$2
port=$3

# Neither server runs as root.
as_owner=
if [ "$(id -u)" = 0 ]; then
  chown nobody "$folder"
  as_owner="setpriv --reuid=nobody --regid=$(id -g nobody) --clear-groups"
fi
cd "$folder"

if [ "$kind" = postgres ]; then
  echo s3cret-pw >password
  chmod a+r password
  [ -d data ] || $as_owner initdb -D data -U copal --pwfile=password -A scram-sha-256 -E UTF8 --locale=C --no-sync
  exec $as_owner postgres -D data -h 127.0.0.1 -p "$port" -k "" -c fsync=off -c shared_buffers=16MB
fi

set -- --no-defaults --datadir="$folder/data" --innodb-log-file-size=8M --innodb-buffer-pool-size=16M
[ -d data ] || $as_owner mariadb-install-db "$@" --skip-test-db
cat >users.sql <<SQL
CREATE USER IF NOT EXISTS copal@'127.0.0.1' IDENTIFIED BY 's3cret-pw';
GRANT ALL ON *.* TO copal@'127.0.0.1';
SQL
chmod a+r users.sql
exec $as_owner mariadbd "$@" --bind-address=127.0.0.1 --port="$port" --socket="$folder/socket" --skip-name-resolve \
  --init-file="$folder/users.sql" --character-set-server=utf8mb4 --innodb-flush-log-at-trx-commit=2
