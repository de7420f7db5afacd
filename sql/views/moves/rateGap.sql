-- Requested rates of finished runs that have no row, and why.
SELECT * FROM results.rateGap WHERE MOVESRunID IN (SELECT MOVESRunID FROM results.run WHERE status = 'finished')
