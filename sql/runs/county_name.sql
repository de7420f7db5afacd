-- The name of a run's one county, as the run kept it.
SELECT countyName FROM runInput JOIN used.county USING (setID) WHERE MOVESRunID = $run
