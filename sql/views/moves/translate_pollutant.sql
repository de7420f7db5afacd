-- Names for IDs, under the columns of MOVES's output table. The short names are evapdb's own.
SELECT
    pollutantID, pollutantName,
    coalesce(MAP {1: 'THC', 79: 'NMHC', 80: 'NMOG', 86: 'TOG', 87: 'VOC'}[pollutantID], pollutantName) AS pollutantShortName
FROM pollutant
