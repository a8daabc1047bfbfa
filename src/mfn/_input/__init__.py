"""Reading what users write: scenarios, edge lists and tables. Every refusal is an `InputError`."""
