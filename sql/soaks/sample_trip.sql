-- The trips of the selected vehicle-days, each linked to the next. A row with no keyOnTime is a marker, not a trip.
-- A trip whose prior is missing is neither a first trip nor a next one, so no walk reaches it.
-- Reads:  sampleVehicleTrip, sample_day
-- Grain:  vehID, dayID, tripID
-- Source: MOVES5, tank temperature generator, step TTG-2
WITH trip AS MATERIALIZED (
    SELECT
        vehID, dayID, tripID, vehicleDayIndex,
        priorTripID::BIGINT AS priorTripID,
        hourID::BIGINT AS hourID,
        keyOnTime::BIGINT AS keyOnTime,
        keyOffTime::BIGINT AS keyOffTime,
        row_number() OVER (ORDER BY vehicleDayIndex, tripID) - 1 AS tripIndex
    FROM sampleVehicleTrip
    JOIN sample_day USING (vehID, dayID)
    WHERE keyOnTime IS NOT NULL
),

marker AS (
    SELECT vehID, dayID, tripID AS priorTripID, true AS followsMarker FROM sampleVehicleTrip WHERE keyOnTime IS NULL
),

successor AS (
    SELECT vehicleDayIndex, priorTripID AS tripID, tripIndex AS nextTripIndex FROM trip WHERE priorTripID IS NOT NULL
)

SELECT
    vehID, dayID, tripID, vehicleDayIndex, hourID, keyOnTime, keyOffTime,
    priorTripID IS NULL OR coalesce(followsMarker, false) AS isFirst,
    coalesce(nextTripIndex, -1) AS nextTripIndex
FROM trip
LEFT JOIN marker USING (vehID, dayID, priorTripID)
LEFT JOIN successor USING (vehicleDayIndex, tripID)
ORDER BY tripIndex
