"""Variables, conditions, conclusions, scheduling, rewinding and checking. Private."""
