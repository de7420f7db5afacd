-- Give a run the assumptions of those of its scenarios that are projections.
INSERT INTO runAssumption
SELECT $run, layer, topic, assumption FROM projectionAssumption WHERE list_contains($layers, layer) ORDER BY rowid
