"""From toxic emissions to tons, exposure and risk, by the screening method of EPA420-R-99-029."""
