#!/bin/sh
# Puts fmdesk in this user's menu and path, and has it open .fmdesk files. With --remove, undoes that.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
share=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$share/applications/fmdesk.desktop
type=$share/mime/packages/fmdesk.xml
icon=$share/icons/hicolor/scalable/apps/fmdesk.svg
link=$HOME/.local/bin/fmdesk

case ${1:-} in
"")
    for each in "$entry" "$type" "$icon" "$link"; do mkdir -p "$(dirname "$each")"; done
    # The menu does not always search ~/.local/bin, so the entry gets the whole path, quoted as its format asks.
    program=$(printf '%s' "$here/fmdesk" | sed -e 's/[\\"`$]/\\&/g' -e 's/\\/\\\\/g' -e 's/%/%%/g')
    { grep -v '^Exec=' "$here/fmdesk.desktop"; printf 'Exec="%s" %%f\n' "$program"; } >"$entry"
    cp "$here/fmdesk.xml" "$type"
    cp "$here/_internal/fmdesk/assets/icon.svg" "$icon"
    if [ -L "$link" ] || [ ! -e "$link" ]; then ln -sf "$here/fmdesk" "$link"; else echo "Left $link as it is."; fi
    echo "fmdesk is in the menu. If you move this folder, run this again."
    ;;
--remove)
    rm -f "$entry" "$type" "$icon"
    if [ "$(readlink "$link")" = "$here/fmdesk" ]; then rm "$link"; fi
    echo "fmdesk is out of the menu. Projects, settings and backups are untouched."
    ;;
*)
    echo "Usage: $0 [--remove]" >&2
    exit 2
    ;;
esac

refresh() { if command -v "$1" >/dev/null && [ -d "$2" ]; then "$1" "$2" || true; fi; }
refresh update-mime-database "$share/mime"
refresh update-desktop-database "$share/applications"
