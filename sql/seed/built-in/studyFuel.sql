-- From: study_fuels study_borrowers
FROM study_fuels
UNION
SELECT fuel.* REPLACE (unnest([borrower.areaCode, region]) AS areaCode)
FROM study_fuels AS fuel
JOIN study_borrowers AS borrower ON fuelArea = fuel.areaCode
