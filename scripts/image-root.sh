#!/bin/sh
# Fills FOLDER with all that the container image holds: the executable, the C library that it needs, and /srv.
# Usage: image-root.sh EXECUTABLE FOLDER
set -eu
mkdir -p "$2/srv/resource-root" "$2/srv/state" "$2/tmp" "$2/etc"
cp "$1" "$2/copal"
for library in $(ldd "$1" | grep -o '/[^ ]*'); do cp -L --parents "$library" "$2"; done
echo 'copal:x:65532:65532::/srv:/copal' >"$2/etc/passwd"
chmod 755 "$2"
chmod 1777 "$2/tmp"
chown 65532:65532 "$2/srv/resource-root" "$2/srv/state"
