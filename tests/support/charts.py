"""Small charts of our own making."""

import math
import sqlite3
from contextlib import closing

from PySide6.QtCore import QBuffer
from PySide6.QtGui import QColor, QImage

OPENAIR = """\
* Invented airspace near Boeing Field
AC D
AN Boeing Champ d'Aviation
AL SFC
AH 2500ft MSL
V X=47:31:48 N 122:18:07 W
DC 4

AC R
AN Sector
AL 1000ft AGL
AH FL100
V X=47:36:00 N 122:30:00 W
DP 47:36:00 N 122:30:00 W
V D=-
DA 3,90,0
"""


def tile_of(position, zoom):
    """Column, and row from the south, with their fractions."""
    y = math.asinh(math.tan(math.radians(position.lat_deg))) / math.pi
    return (position.lon_deg + 180) / 360 * 2**zoom, (y + 1) / 2 * 2**zoom


def quartered_png():
    """Red in the north-west, and blue elsewhere."""
    image, png = QImage(256, 256, QImage.Format.Format_RGB32), QBuffer()
    image.fill(QColor("blue"))
    for pixel in range(128 * 128):
        image.setPixelColor(*divmod(pixel, 128), QColor("red"))
    image.save(png, "PNG")
    return png.data().data()


def write_mbtiles(path, tiles):
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("CREATE TABLE tiles (zoom_level, tile_column, tile_row, tile_data)")
        database.executemany("INSERT INTO tiles VALUES (?, ?, ?, ?)", tiles)
    return path
