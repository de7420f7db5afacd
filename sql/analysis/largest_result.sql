-- The largest of the stored results that match, with VOC before other pollutants.
SELECT {keys}, emissionQuant
FROM {results}
WHERE MOVESRunID = {run}{tests}
ORDER BY pollutantID <> {voc}, emissionQuant DESC, {keys}
LIMIT 1
