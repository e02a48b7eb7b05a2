#!/bin/sh
# Installs the Debian packages that these tests need and the machine lacks, and leaves no service running. Needs root.
set -eu

PACKAGES='jekyll pgbouncer postgresql'

missing=
for package in $PACKAGES; do
  dpkg-query --show --showformat '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing="$missing $package"
done
[ -n "$missing" ] || exit 0

# Debian starts a package's service on installing it, unless this file says no. A machine's own policy is left alone.
POLICY=/usr/sbin/policy-rc.d
if [ ! -e $POLICY ]; then
  trap 'rm -f $POLICY' EXIT
  printf '#!/bin/sh\nexit 101\n' >$POLICY
  chmod +x $POLICY
fi

apt-get update -qq
DEBIAN_FRONTEND=noninteractive apt-get install -qq --yes --no-install-recommends $missing

# Each service has its package's name, and would otherwise start at the next boot.
for package in $missing; do
  if [ -e "/etc/init.d/$package" ]; then
    update-rc.d "$package" disable
    "/etc/init.d/$package" stop >/dev/null 2>&1 || true
  fi
done
