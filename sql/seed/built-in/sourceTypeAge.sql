-- From: relative_mileage
SELECT ageID, sourceTypeID, relativeMAR FROM mileages
