"""The generator contract: what a goal may wait for and conclude."""
