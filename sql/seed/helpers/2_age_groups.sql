-- An age group's ID spells its first and last age.
SELECT ageGroupID, ageGroupID // 100 AS firstAge, least(ageGroupID % 100, 40) AS lastAge
FROM unnest([3, 405, 607, 809, 1014, 1519, 2099]) AS ids (ageGroupID)
