"""Published and independently calculated values, which the installed product recalculates."""
