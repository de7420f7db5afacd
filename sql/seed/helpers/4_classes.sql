SELECT regClassID FROM "built-in".regulatoryClass
