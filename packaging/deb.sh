#!/usr/bin/env bash
# deb.sh BUILD_FOLDER [OUT_FOLDER]: packs what `cmake --install` gives, and prints the path of the .deb.
set -euo pipefail
umask 022
build=$(readlink -f "$1")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
stage=$work/debian/caspian
docs=$stage/usr/share/doc/caspian

DESTDIR=$stage cmake --install "$build" --prefix /usr --strip >/dev/null
find "$stage" -name '*.a' -exec strip --strip-debug {} +
gzip -9n "$stage/usr/share/man/man1/caspian.1"
mv "$stage/usr/share/zsh/site-functions" "$stage/usr/share/zsh/vendor-completions"

# The packages whose code is compiled or linked in. Their notices must go with it.
mapfile -t packages < <(xargs -d '\n' realpath <"$build/packaging/linked.txt" |
    xargs -d '\n' dpkg-query -S | cut -d: -f1 | sort -u)
mkdir "$docs/third-party"
for package in "${packages[@]}"; do
    cp -L "/usr/share/doc/$package/copyright" "$docs/third-party/$package.copyright"
done
{
    echo "The program and the library contain code from these Debian packages. Their copyright"
    echo "notices and licences are in /usr/share/doc/caspian/third-party/."
    echo
    dpkg-query -W -f '  ${Package} ${Version}\n' "${packages[@]}"
} >"$docs/copyright"

mkdir "$stage/DEBIAN"
echo 'Source: caspian' >"$work/debian/control"
depends=$(cd "$work" && dpkg-shlibdeps -O "$stage/usr/bin/caspian")
depends=${depends#shlibs:Depends=}
# It is loaded with dlopen, which dpkg-shlibdeps cannot see.
if grep -qaF libcurl.so.4 "$stage/usr/bin/caspian"; then depends+=", libcurl4 | libcurl3-gnutls"; fi
version=$("$stage/usr/bin/caspian" --version | cut -d' ' -f2)
architecture=$(dpkg --print-architecture)
built_using=$(dpkg-query -W -f '${source:Package} (= ${source:Version})\n' "${packages[@]}" |
    sort -u | paste -sd,)

cat >"$stage/DEBIAN/control" <<END
Package: caspian
Version: $version
Architecture: $architecture
Maintainer: caspian <caspian@example.org>
Installed-Size: $(du -sk "$stage/usr" | cut -f1)
Depends: $depends
Suggests: g++, cmake
Built-Using: ${built_using//,/, }
Section: interpreters
Priority: optional
Description: engine for the Caspian scripting language
 Objects are collected at the mutation that makes them unreachable, and a
 running program can be saved as JSON and resumed in another process.
 .
 This package has the command, and the C++ library for embedding.
END
(cd "$stage" && find usr -type f -print0 | sort -z | xargs -0 md5sum >DEBIAN/md5sums)

deb=${2:-$build}/caspian_${version}_$architecture.deb
dpkg-deb --root-owner-group -Zgzip -z6 --build "$stage" "$deb" >/dev/null
echo "$deb"
