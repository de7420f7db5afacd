-- From: orvr_phase_in
SELECT * FROM orvr_shares
