-- Keep stored requests pointing at a layer that has been renamed.
UPDATE runRequest
SET scenarios = [if(name = $old, $new, name) FOR name IN scenarios], method = if(method = $old, $new, method)
WHERE list_contains(scenarios, $old) OR method = $old
