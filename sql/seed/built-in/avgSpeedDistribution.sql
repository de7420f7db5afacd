-- From: roads
SELECT * FROM mean_speed_bins
