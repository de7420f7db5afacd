-- From: national_states
SELECT stateID, stateName, stateAbbr FROM national_states
