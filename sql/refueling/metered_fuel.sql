-- The gallons that each cohort burns, where energyConsumption gives its energy.
-- Reads:  month_energy, cohort, metered_supply
-- Grain:  cohortID, roadTypeID, dayID, hourID
-- Source: MOVES5, refueling loss calculator
WITH fuel AS (
    SELECT fuelTypeID, sum(marketShare * kilojoulesPerGallon) AS kilojoulesPerGallon
    FROM metered_supply
    GROUP BY fuelTypeID
)

SELECT cohortID, roadTypeID, dayID, hourID, energyKJ / kilojoulesPerGallon AS gallons
FROM month_energy
JOIN cohort USING (sourceTypeID, regClassID, fuelTypeID, modelYearID)
JOIN fuel USING (fuelTypeID)
WHERE kilojoulesPerGallon > 0
