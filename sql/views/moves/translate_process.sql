-- Names for IDs, under the columns of MOVES's output table. The short name is the name.
SELECT processID, processName, processName AS processShortName FROM emissionProcess
