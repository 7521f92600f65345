#!/bin/sh
# The other files here are streets.geojson and homes.geojson as GDAL saves them. They need not be made again.
set -eu
ogr2ogr -lco ENCODING=CP1252 streets.shp streets.geojson
ogr2ogr -t_srs EPSG:3857 homes.shp homes.geojson
python3 -m zipfile -c town.zip streets.shp streets.shx streets.dbf streets.prj streets.cpg homes.shp homes.shx homes.dbf homes.prj
ogr2ogr -lco SPATIAL_INDEX=NO -dim XYZ town.gpkg streets.geojson
ogr2ogr -lco SPATIAL_INDEX=NO -update -t_srs EPSG:4326 town.gpkg homes.geojson
gzip -n town.gpkg
ogr2ogr -lco GEOMETRY=AS_WKT -lco CREATE_CSVT=YES streets.csv streets.geojson && rm streets.csvt
printf 'from,to,length\nA,B,1.234\nB,C,2.5\n' >arcs.csv
printf 'id,demand\nA,0\nC,3\n' >nodes.csv
for book in tables.xlsx tables.ods; do
    ogr2ogr -oo AUTODETECT_TYPE=YES $book nodes.csv
    ogr2ogr -oo AUTODETECT_TYPE=YES -update $book arcs.csv
done
rm arcs.csv nodes.csv
