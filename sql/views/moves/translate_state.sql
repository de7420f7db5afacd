-- Names for IDs, under the columns of MOVES's output table.
SELECT stateID, stateName, stateAbbr FROM state
