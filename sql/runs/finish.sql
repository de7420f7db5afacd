-- Make a run visible in the views.
UPDATE results.run SET status = 'finished', minutesDuration = $minutes WHERE MOVESRunID = $run
