SELECT regClassID FROM inputs.regulatoryClass WHERE layer = 'built-in'
