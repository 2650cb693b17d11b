#!/bin/sh
# Puts this folder's Fabplan in the user's menu and path, and lets it open .fabplan files.
# `./install.sh --remove` takes that back. The folder itself stays where it is.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
bin=$HOME/.local/bin
entry=$data/applications/fabplan.desktop
type=$data/mime/packages/fabplan-project.xml
icon=$data/icons/hicolor/scalable/apps/fabplan.svg

if [ "${1:-}" = --remove ]; then
    rm -f "$entry" "$type" "$icon" "$bin/fabplan" "$bin/fabplan-cli"
else
    mkdir -p "$bin" "${entry%/*}" "${type%/*}" "${icon%/*}"
    ln -sf "$here/fabplan" "$here/fabplan-cli" "$bin/"
    cp "$here/fabplan-project.xml" "$type"
    cp "$here/fabplan.svg" "$icon"
    grep -v 'Exec=' "$here/fabplan.desktop" >"$entry"
    printf 'Exec="%s" %%f\n' "$bin/fabplan" >>"$entry"
fi
if command -v update-mime-database >/dev/null; then update-mime-database "$data/mime"; fi
if command -v update-desktop-database >/dev/null; then update-desktop-database "${entry%/*}"; fi
