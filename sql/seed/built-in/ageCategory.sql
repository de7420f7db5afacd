-- published: MOVES5's identifiers.
SELECT unnest(range(firstAge, lastAge + 1)) AS ageID, ageGroupID FROM age_groups
