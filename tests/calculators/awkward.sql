-- Made-up scenarios that reach the parts of the model which the example county does not. Each lies over the example.
INSERT INTO layer (layer, parent, scale) VALUES
    ('blends', 'example', NULL), ('nation', 'example', 'national'), ('own-cars', 'nation', 'county'),
    ('daily', 'example', NULL), ('idle', 'example', NULL), ('energy', 'example', NULL), ('strict', 'example', NULL),
    ('midnight', 'example', NULL);

-- blends: three gasolines and E85, high in the phase-in area, with methane, oxygen terms and ratios to VOC.
INSERT INTO inputs.county (layer, countyID, stateID, altitude, GPAFract, barometricPressure) VALUES ('blends', 4013, 4, 'H', 0.3, 25.5);
INSERT INTO inputs.fuelFormulation (layer, fuelFormulationID, fuelSubtypeID, RVP, ETOHVolume, MTBEVolume, benzeneContent, volToWtPercentOxy) VALUES
    ('blends', 1, 10, 8.2, 0, 0, 1.1, NULL), ('blends', 2, 12, 9.6, 10, 0, 0.7, 0.35), ('blends', 3, 11, 12.5, 0, 11, 0.9, 0.18),
    ('blends', 4, 51, 7.7, 74, 0, 0.2, NULL), ('blends', 5, 20, 0, 0, 0, 0.01, NULL), ('blends', 6, 12, 8.9, 5, 0, 0.6, NULL);
INSERT INTO inputs.fuelSupply (layer, fuelRegionID, fuelYearID, monthGroupID, fuelFormulationID, marketShare)
SELECT 'blends', 4013, 2011, range, id, share FROM range(1, 13), (VALUES (1, 0.35), (2, 0.3), (3, 0.2), (6, 0.15), (4, 1), (5, 1)) AS sold (id, share);
INSERT INTO inputs.fuelUsageFraction (layer, countyID, fuelYearID, modelYearGroupID, sourceBinFuelTypeID, fuelSupplyFuelTypeID, usageFraction) VALUES
    ('blends', 4013, 2011, 0, 5, 1, 0.6), ('blends', 4013, 2011, 0, 5, 5, 0.4);
INSERT INTO inputs.hcPermeationCoeff SELECT * REPLACE ('blends' AS layer, fuelAdjustment * 1.2 AS fuelAdjustmentGPA) FROM inputs.hcPermeationCoeff AS t WHERE t.layer = 'built-in';
INSERT INTO inputs.hcSpeciation SELECT * REPLACE ('blends' AS layer, 0.004 + polProcessID // 100 / 1e4 AS oxySpeciation) FROM inputs.hcSpeciation AS t WHERE t.layer = 'built-in';
INSERT INTO inputs.methaneTHCRatio (layer, processID, fuelSubtypeID, regClassID, beginModelYearID, endModelYearID, CH4THCRatio) VALUES
    ('blends', 12, 12, 20, 1990, 2005, 0.07), ('blends', 18, 10, 30, 1950, 2060, 0.02);
INSERT INTO inputs.minorHAPRatio (layer, polProcessID, fuelTypeID, fuelSubtypeID, modelYearGroupID, atRatio) VALUES
    ('blends', 4511, 1, 12, 19602000, 0.09), ('blends', 4511, 1, 12, 2005, 0.05), ('blends', 4512, 1, 10, 0, 0.14), ('blends', 2013, 1, 12, 0, 0.004);
INSERT INTO inputs.pahGasRatio (layer, polProcessID, fuelTypeID, modelYearGroupID, atRatio) VALUES ('blends', 18512, 1, 0, 0.0004), ('blends', 18519, 2, 0, 0.0002);
INSERT INTO inputs.avft (layer, sourceTypeID, modelYearID, fuelTypeID, engTechID, fuelEngFraction) VALUES
    ('blends', 21, 2009, 1, 1, 0.5), ('blends', 21, 2009, 5, 1, 0.3), ('blends', 21, 2009, 2, 1, 0.2);
INSERT INTO inputs.leakPrevalence SELECT * REPLACE ('blends' AS layer, leakFraction * 3 AS leakFraction, leakFractionIM * 2 AS leakFractionIM) FROM inputs.leakPrevalence AS t WHERE t.layer = 'built-in';
INSERT INTO inputs.liquidLeakRate SELECT * REPLACE ('blends' AS layer, leakerRate * (1 + opModeID / 1000) AS leakerRate) FROM inputs.liquidLeakRate AS t WHERE t.layer = 'built-in';

-- nation: national population and VMT, allocated unevenly. own-cars mixes the county's own cars into their HPMS class.
INSERT INTO inputs.sourceTypeYear SELECT * REPLACE ('nation' AS layer, sourceTypePopulation * 90 AS sourceTypePopulation) FROM inputs.sourceTypeYear AS t WHERE t.layer = 'example';
INSERT INTO inputs.HPMSVtypeYear SELECT * REPLACE ('nation' AS layer, HPMSBaseYearVMT * 95 AS HPMSBaseYearVMT) FROM inputs.HPMSVtypeYear AS t WHERE t.layer = 'example';
INSERT INTO inputs.zone (layer, zoneID, countyID, SHPAllocFactor) VALUES ('nation', 40130, 4013, 0.012);
INSERT INTO inputs.zoneRoadType (layer, zoneID, roadTypeID, SHOAllocFactor) SELECT 'nation', 40130, range, range / 300 FROM range(2, 6);
INSERT INTO inputs.sourceTypeYear (layer, yearID, sourceTypeID, sourceTypePopulation) VALUES ('own-cars', 2011, 21, 1500000);

-- daily: VMT by day, so high for buses that they cannot all be parked, and none at night for motorcycles.
INSERT INTO inputs.sourceTypeDayVMT (layer, yearID, monthID, dayID, sourceTypeID, VMT)
SELECT 'daily', 2011, monthID, dayID, sourceTypeID, sourceTypePopulation * if(sourceTypeID = 43, 700, 10 + monthID + 3 * dayID)
FROM inputs.sourceTypeYear, range(1, 13) AS months (monthID), (VALUES (2), (5)) AS days (dayID) WHERE layer = 'example';
INSERT INTO inputs.hourVMTFraction SELECT * REPLACE ('daily' AS layer, (hourID BETWEEN 9 AND 18)::INT / 10 AS hourVMTFraction) FROM inputs.hourVMTFraction AS t WHERE t.layer = 'example' AND sourceTypeID = 11;

-- idle: three drive schedules, and more idling by older vehicles.
INSERT INTO inputs.state (layer, stateID, idleRegionID) VALUES ('idle', 4, 1);
INSERT INTO inputs.totalIdleFraction (layer, idleRegionID, countyTypeID, sourceTypeID, monthID, dayID, minModelYearID, maxModelYearID, totalIdleFraction)
SELECT 'idle', 1, 1, sourceTypeID, 7, dayID, first, last, idle + dayID / 100
FROM sourceUseType, (VALUES (2), (5)) AS days (dayID), (VALUES (1950, 1999, 0.3), (2000, 2060, 0.12)) AS years (first, last, idle);
INSERT INTO inputs.driveSchedule (layer, driveScheduleID, averageSpeed) VALUES ('idle', 1, 12), ('idle', 2, 33), ('idle', 3, 58);
INSERT INTO inputs.driveScheduleAssoc (layer, sourceTypeID, roadTypeID, driveScheduleID)
SELECT 'idle', sourceTypeID, roadTypeID, id FROM sourceUseType, range(2, 6) AS roads (roadTypeID), range(1, 4) AS schedules (id);
INSERT INTO inputs.driveScheduleSecond (layer, driveScheduleID, second, speed)
SELECT 'idle', id, second, if(second < 9 - 2 * id, second / 4, 20 * id) FROM range(1, 4) AS schedules (id), range(21) AS seconds (second);

-- energy: gallons of cars on weekdays, off the network too, and of one class that the fleet mix lacks.
INSERT INTO inputs.energyConsumption (layer, yearID, monthID, dayID, hourID, countyID, roadTypeID, sourceTypeID, regClassID, fuelTypeID, modelYearID, energyKJ)
SELECT 'energy', 2011, 7, 5, hourID, 4013, roadTypeID, 21, regClassID, fuelTypeID, modelYearID, 1e6 * (hourID + 7 * roadTypeID)
FROM range(6, 20) AS hours (hourID), (VALUES (1), (4), (5)) AS roads (roadTypeID),
    (VALUES (20, 1, 1992), (20, 1, 2008), (20, 2, 2005), (30, 1, 2001)) AS cohorts (regClassID, fuelTypeID, modelYearID);

-- strict: I/M so strong that some rates would fall below 0, and that also covers liquid leaks.
INSERT INTO inputs.imFactor SELECT t.* REPLACE ('strict' AS layer, IMFactor * 9 AS IMFactor, process AS polProcessID)
FROM inputs.imFactor AS t, (VALUES (112), (113)) AS processes (process) WHERE t.layer = 'built-in' AND polProcessID = 112;
INSERT INTO inputs.imCoverage SELECT t.* REPLACE ('strict' AS layer, process AS polProcessID)
FROM inputs.imCoverage AS t, (VALUES (112), (113)) AS processes (process) WHERE t.layer = 'example';
INSERT INTO inputs.emissionRateByAge SELECT * REPLACE ('strict' AS layer, meanBaseRate * if(opModeID = 151, 0.9, 0.6) AS meanBaseRateIM)
FROM inputs.emissionRateByAge AS t WHERE t.layer = 'built-in' AND polProcessID = 113;

-- midnight: a cold day with a dip in it, on which the warmest hour is the last.
INSERT INTO inputs.zoneMonthHour (layer, monthID, zoneID, hourID, temperature, relHumidity)
SELECT 'midnight', 1, 40130, range, 14 + 1.3 * range - 9 * (range BETWEEN 10 AND 13)::INT, 40 + range FROM range(1, 25);

-- blends swaps leakPrevalence. Here that moves cold soak alone; test_by_hand.py has the other modes.
INSERT INTO inputs.leakerVentingRate SELECT * REPLACE ('blends' AS layer, soundRate AS leakerRate) FROM inputs.leakerVentingRate AS t WHERE t.layer = 'built-in';
INSERT INTO inputs.passFailTerm SELECT * REPLACE ('blends' AS layer, tvvTermBPass AS tvvTermBFail, tvvTermCPass AS tvvTermCFail, 0 AS hotSoakExcess) FROM inputs.passFailTerm AS t WHERE t.layer = 'built-in';
