-- A row if any of these inputs of a run has rows of this layer.
SELECT 1 FROM runInput WHERE MOVESRunID = $run AND list_contains($inputs, inputName) AND list_contains(layers, $layer) LIMIT 1
