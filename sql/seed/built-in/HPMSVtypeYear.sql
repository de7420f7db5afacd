-- From: national_vmt
SELECT yearID, HPMSVtypeID::INT AS HPMSVtypeID, HPMSBaseYearVMT
FROM national_vmt UNPIVOT (HPMSBaseYearVMT FOR HPMSVtypeID IN (COLUMNS('^[0-9]')))
