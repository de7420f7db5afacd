-- A table's rows in some layers, with what decides which of them are in force.
SELECT {columns}, forCountyID, {place} AS place, rowid AS rowID,
    list_position({layer_list}, layer) - 1 AS layerIndex
FROM inputs.{table} WHERE layer IN {layers} AND {where}
