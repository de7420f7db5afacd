-- The annual exposure of each population group in some assessments, in the order of their years and control scenarios.
SELECT assessmentID, coalesce(areaName, areaCode) AS Area, pollutantID, populationGroup, sum(exposure) AS exposure
FROM annualExposure
JOIN (SELECT assessmentID, controlNumber FROM assessment WHERE assessmentID IN $assessments) USING (assessmentID)
LEFT JOIN studyArea USING (areaCode)
GROUP BY assessmentID, Area, pollutantID, populationGroup, yearID, controlNumber
ORDER BY Area, pollutantID, yearID, controlNumber, assessmentID, populationGroup DESC
