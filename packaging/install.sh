#!/bin/sh
# Puts this bundle, where it stands, in your menu and on your path. Nothing is copied but the icon.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
share=${XDG_DATA_HOME:-$HOME/.local/share}
mkdir -p "$HOME/.local/bin" "$share/applications" "$share/icons/hicolor/scalable/apps"
ln -sf "$here/uatdisplay" "$HOME/.local/bin/uatdisplay"
cp "$here/uatdisplay.svg" "$share/icons/hicolor/scalable/apps/"
{
    grep -v '^Exec=' "$here/uatdisplay.desktop"
    echo "Exec=\"$here/uatdisplay\" %F"
} >"$share/applications/uatdisplay.desktop"
echo "Installed. To use a radio without being root:"
echo "    sudo cp \"$here/60-uatdisplay.rules\" /etc/udev/rules.d/"
